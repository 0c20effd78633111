import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { countUnfollowed, tenantState } from "@/e2e/support/database";
import { expect, test } from "@/e2e/support/fixtures";
import { AUDITED_READS, UNAUDITED, WHO_MAY } from "@/e2e/support/permission-table";
import { APP, SAMPLE_CALLS, send } from "@/e2e/support/sample-calls";
import { LITELLM } from "@/e2e/support/samples";
import { ENDPOINTS } from "@/lib/contracts/endpoints";
import { SCOPES, SCOPES_NEEDING_AN_APP } from "@/lib/domain/access/principal";

const nameOf = ({ method, path: template }) => `${method} ${template}`;

test("every route file serves a contract, and every contract has a row in the table", () => {
  const served = readdirSync("app", { recursive: true })
    .filter((file) => path.basename(file) === "route.ts" && !file.includes("[..."))
    .flatMap((file) => {
      const source = readFileSync(path.join("app", file), "utf8");
      const template = `/${path.dirname(file).replaceAll("[", "{").replaceAll("]", "}")}`;
      const bindings = [...source.matchAll(/^export const (\w+) = route\(\s*(?:\w+\.)?(\w+)/gm)];
      expect(source.match(/^export /gm), file).toHaveLength(bindings.length);
      for (const [, method, name] of bindings) expect(nameOf(ENDPOINTS[name])).toBe(`${method} ${template}`);
      return bindings.map(([, method]) => `${method} ${template}`);
    });
  const declared = Object.values(ENDPOINTS).map(nameOf).sort();
  expect(served.sort()).toEqual(declared);
  expect(Object.keys(WHO_MAY).sort()).toEqual(declared);
});

test(
  "every route answers each role, scope and stranger as the table says; a refusal changes nothing, and a change is an event",
  { tag: "@sweep" },
  async ({ admin, approver, auditor, member, addPerson, addTenant, admit, nobody, pool }) => {
    test.setTimeout(300_000);
    await admin.addApp(LITELLM, "litellm", APP);
    await admin.put(`/apps/${APP}/access`, { request: { emails: [member.email] } });
    await admin.post("/apps", { name: "other", format: "litellm", content: LITELLM });
    const eventCount = async () => (await admin.get("/ledgers/audit/checkpoint")).size;
    const world = { admin, member, admit, pool };
    const callers = { admin, approver, auditor, member, nobody };
    for (const scope of SCOPES)
      callers[scope] = Object.assign(
        await admin.key([scope], SCOPES_NEEDING_AN_APP.includes(scope) ? APP : undefined),
        {
          scope,
        },
      );
    await callers["logs:write"].post("/logs", [{ request: { id: "first", timestamp: new Date().toISOString() } }]);
    const combinable = SCOPES.filter((scope) => scope !== "logs:export");
    // Each of these has rights, but none over the app. The second entry is what they count as elsewhere.
    const strangers = {
      "another tenant's admin": [await addTenant(), ["admin"]],
      "a member without access": [await addPerson("member", "outsider"), ["member"]],
      "another app's key": [await admin.key(combinable, "other"), combinable],
    };

    for (const [name, endpoint] of Object.entries(ENDPOINTS)) {
      const route = nameOf(endpoint);
      const who = WHO_MAY[route].split(" ");
      const sampleFor = async (caller) => (await SAMPLE_CALLS[name]?.(world, caller)) ?? {};
      const isAllowed = (label) => who.includes(label) || who.includes("anyone");

      const sample = await sampleFor(member);
      await expect.poll(() => countUnfollowed(pool, admin.tenantId), { intervals: [10] }).toBe(0);
      const before = await tenantState(pool, admin.tenantId);
      for (const [label, caller] of Object.entries(callers).filter(([other]) => !isAllowed(other)))
        expect
          .soft((await send(caller, endpoint, sample)).status, `${route} as ${label}`)
          .toBe(label === "nobody" ? 401 : 403);

      for (const [label, [caller, countsAs]] of who.includes("anyone") ? [] : Object.entries(strangers)) {
        const namesOurThing = sample.namesOurThing ?? (endpoint.path.includes("{") && !sample.isAnyTenants);
        const hasRight = countsAs.some(isAllowed) && !(sample.needsAllApps && caller.email === undefined);
        if (hasRight && !namesOurThing && caller.tenant === undefined && endpoint.method !== "GET") continue;
        if (sample.needsCookie && caller.email) caller.cookie = await nobody.cookieOf(caller.email);
        const { status, text } = await send(caller, endpoint, sample);
        const expected =
          namesOurThing && (hasRight || endpoint.path.includes("{app}")) ? [404] : hasRight ? [200, 201, 204] : [403];
        expect.soft(expected, `${route} as ${label}`).toContain(status);
        expect.soft(text, `${route} as ${label}`).not.toContain(APP);
        if (caller.tenant) expect.soft(text, `${route} as ${label}`).not.toContain(admin.domain);
      }
      expect.soft(await tenantState(pool, admin.tenantId), route).toEqual(before);

      for (const [label, caller] of Object.entries(callers).filter(([other]) => isAllowed(other))) {
        const call = await sampleFor(caller);
        if (call.needsCookie) caller.cookie = await nobody.cookieOf(caller.email);
        const recorded = await eventCount();
        const { status, text } = await send(caller, endpoint, call);
        const isAudited =
          endpoint.method === "GET" ? AUDITED_READS.includes(route) : !UNAUDITED.includes(route) && !call.status;
        expect.soft((await eventCount()) > recorded, `whether ${route} appends an event`).toBe(isAudited);
        expect
          .soft(status, `${route} as ${label}: ${text.slice(0, 200)}`)
          .toBe(call.status ?? endpoint.status ?? (endpoint.response ? 200 : 204));
        await call.afterwards?.();
      }
    }
  },
);
