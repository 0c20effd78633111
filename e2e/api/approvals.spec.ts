import { replacing } from "@/e2e/support/api";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM, NATIVE, withData } from "@/e2e/support/samples";

const slower = replacing("timeout: 30", "timeout: 60");
const act = (person, { id }, action, body = {}) => person.outcome("POST", `/change-requests/${id}/${action}`, body);
const read = (person, { id }) => person.get(`/change-requests/${id}`);

test("an approved request becomes a version that names both people", async ({ admin, approver, member }) => {
  await admin.addApp(LITELLM);
  const request = await member.propose(slower);
  expect(await admin.delivered()).toBe(LITELLM);

  expect(await approver.post(`/change-requests/${request.id}/approve`, { comment: "Fine" })).toMatchObject({
    status: "approved",
    applied_version: 2,
    approvals: [{ actor: { email: approver.email }, comment: "Fine" }],
  });
  expect(await admin.get("/apps/chat/versions/2")).toMatchObject({
    actor: { email: approver.email },
    requested_by: { email: member.email },
    change_request_id: request.id,
  });
  expect(await admin.delivered()).toBe(slower(LITELLM));
  expect([
    await act(admin, request, "approve"),
    await act(admin, request, "reject", { reason: "No" }),
    await act(member, request, "withdraw"),
  ]).toEqual(Array(3).fill("409 not_pending"));
});

const OVERTAKINGS = {
  "an edit": (admin) => admin.edit(replacing("num_retries: 2", "num_retries: 3")),
  "another approval": async (admin, member) => act(admin, await member.propose((text) => `${text}# More\n`), "approve"),
  "an edit that was rolled back": async (admin) => {
    await admin.edit(replacing("num_retries: 2", "num_retries: 3"));
    await admin.post("/apps/chat/rollback", { version_id: (await admin.get("/apps/chat/versions/1")).id });
  },
};

for (const [cause, overtake] of Object.entries(OVERTAKINGS)) {
  test(`a request overtaken by ${cause} is flagged, and approving it makes it stale`, async ({ admin, member }) => {
    await admin.addApp(LITELLM);
    const request = await member.propose(slower);
    await overtake(admin, member);
    const live = await admin.get("/apps/chat/config");
    expect(await read(member, request)).toMatchObject({ status: "pending", outdated: true });
    expect(await act(admin, request, "approve")).toBe("409 stale");
    expect(await read(member, request)).toMatchObject({
      status: "stale",
      reason: expect.stringContaining(`v${live.version}`),
    });
    expect(await admin.get("/apps/chat/config")).toEqual(live);
  });
}

test("a request fails when its change no longer validates, or its app is not active", async ({ admin, member }) => {
  await admin.put("/categories/projects", { name: "Projects", patterns: ["sample"] });
  await admin.addApp(NATIVE, "native");
  const selecting = await member.propose(withData((data) => (data.custom_categories = [{ definition: "projects" }])));
  const tagging = await member.propose(withData((data) => data.tags.push("new")));
  await admin.delete("/categories/projects");
  expect(await act(admin, selecting, "approve")).toBe("422 apply_failed");
  await admin.patch("/apps/chat", { status: "inactive" });
  expect(await act(admin, tagging, "approve")).toBe("422 apply_failed");

  expect(await read(member, selecting)).toMatchObject({
    status: "failed",
    reason: expect.stringContaining("registry"),
  });
  expect(await read(member, tagging)).toMatchObject({ status: "failed", reason: expect.stringContaining("inactive") });
  expect((await admin.get("/apps/chat")).live_version).toBe(1);
});

test("a rejection needs a reason, which its requester sees; only they can withdraw or see it", async ({
  admin,
  member,
  addPerson,
}) => {
  await admin.addApp(LITELLM);
  const colleague = await addPerson("member", "colleague");
  const [first, second] = [await member.propose(slower), await member.propose(slower)];
  expect(await act(admin, first, "reject", { reason: " \n" })).toBe("400 invalid_request");
  expect(await act(admin, first, "reject", { reason: "Too slow" })).toBe("200");
  expect([
    await act(admin, second, "withdraw"),
    await act(colleague, second, "withdraw"),
    await act(member, second, "withdraw"),
  ]).toEqual(["403 forbidden", "404 not_found", "200"]);

  expect((await member.get("/change-requests?app=chat")).items).toMatchObject([
    { status: "withdrawn" },
    { status: "rejected", reason: "Too slow" },
  ]);
  expect((await admin.get("/change-requests?status=rejected")).items).toMatchObject([{ id: first.id }]);
  expect((await colleague.get("/change-requests")).items).toEqual([]);
  expect(await colleague.outcome("GET", `/change-requests/${first.id}`)).toBe("404 not_found");
});

test("a request that changes nothing, or starts from an old version, is refused", async ({ admin, member }) => {
  await admin.addApp(LITELLM);
  const unchanged = { ...(await member.changed((text) => text)), title: "Nothing" };
  expect(await member.outcome("POST", "/apps/chat/change-requests", unchanged)).toBe("422 no_changes");
  await admin.edit(slower);
  expect(await member.outcome("POST", "/apps/chat/change-requests", unchanged)).toBe("409 version_conflict");
  expect((await admin.get("/change-requests")).items).toEqual([]);
});

test("twenty approvals and rejections at once have one winner", async ({ admin, approver, member }) => {
  await admin.addApp(LITELLM);
  const request = await member.propose(slower);
  const outcomes = await Promise.all(
    Array.from({ length: 20 }, (_, index) =>
      index % 2 ? act(admin, request, "reject", { reason: "No" }) : act(approver, request, "approve"),
    ),
  );
  expect(outcomes.toSorted()).toEqual(["200", ...Array(19).fill("409 not_pending")]);
  const wasRejected = outcomes.indexOf("200") % 2 === 1;
  expect((await read(member, request)).status).toBe(wasRejected ? "rejected" : "approved");
  expect((await admin.get("/apps/chat/versions")).items).toHaveLength(wasRejected ? 1 : 2);
});

test("two required approvals must come from two people", async ({ admin, approver, member }) => {
  await admin.addApp(LITELLM);
  await admin.patch("/apps/chat", { required_approvals: 2 });
  const request = await member.propose(slower);
  expect([await act(approver, request, "approve"), await act(approver, request, "approve")]).toEqual([
    "200",
    "409 already_approved",
  ]);
  expect((await read(member, request)).status).toBe("pending");
  await act(admin, request, "approve");
  expect(await read(member, request)).toMatchObject({ status: "approved", applied_version: 2 });
});

test("the all-apps log joins both streams, filters them, and counts what is pending", async ({
  admin,
  approver,
  member,
}) => {
  await admin.addApp(LITELLM);
  await admin.addApp(LITELLM, "litellm", "other");
  await act(approver, await member.propose(slower), "approve");
  await member.propose(slower, "Waiting", "other");
  async function listed(query) {
    const { items, pending_count: pending } = await approver.get(`/activity?${query}`);
    expect(pending).toBe(1);
    return items.map(({ app, stream, status }) => `${app} ${stream} ${status}`);
  }
  expect(await listed("")).toEqual([
    "other change_request pending",
    "chat change_request approved",
    "chat config applied",
    "chat change_request pending",
    "other config applied",
    "chat config applied",
  ]);
  expect(await listed("stream=config&app=other")).toEqual(["other config applied"]);
  expect(await listed("status=approved")).toEqual(["chat change_request approved"]);
  expect(await listed(`actor=${member.email}`)).toEqual([
    "other change_request pending",
    "chat change_request pending",
  ]);
  expect(await listed("from=2020-01-01&to=2020-12-31")).toEqual([]);
});
