import { randomBytes } from "node:crypto";
import { PASSWORD } from "./api";
import { LITELLM } from "./samples";

export const APP = "guarded-app";

const unique = () => `n${randomBytes(5).toString("hex")}`;
const newPerson = () => ({ email: `${unique()}@people.example`, name: "Sample person", role: "member" });
const anEdit = (admin) => admin.changed((text) => `${text}# ${unique()}\n`, APP);
const aRequest = async (admin, requester) => ({
  id: (await requester.post(`/apps/${APP}/change-requests`, { ...(await anEdit(admin)), title: "Sample request" })).id,
});

const aReport = () => ({ gateway: unique(), version: 1, reload: "ok" });
async function aHandEdit(admin) {
  const { base_version: version, content: text } = await anEdit(admin);
  return { gateway: unique(), version, file: { text } };
}
async function aDrift({ admin }) {
  await (await admin.key(["config:deliver"], APP)).post(`/apps/${APP}/drifts`, await aHandEdit(admin));
  return { id: (await admin.get(`/apps/${APP}/gateways`)).drifts[0].id };
}

const aVersion = async ({ admin }) => ({
  body: { version_id: (await admin.put(`/apps/${APP}/config`, await anEdit(admin))).version.id },
});
async function aPromotion({ admin }) {
  const to = unique();
  await admin.post("/apps", { name: to, format: "litellm", content: LITELLM });
  // A new version overtakes the open requests, which are then changed in the background.
  const { content } = await admin.get(`/apps/${APP}/config`);
  if (!/# n[\da-f]{10}/.test(content)) await admin.put(`/apps/${APP}/config`, await anEdit(admin));
  return { body: { to } };
}
/** The guard refuses this name once it is resolved, so nothing is sent. */
const aWebhook = () => ({ name: unique(), url: "http://localhost:9/", topics: ["config.rolled_back"] });

const aPolicy = () => ({ when: "false", effect: "deny", message: unique() });

const anEvent = async ({ admin }) => ({ id: (await admin.get("/events?limit=1&sort_order=asc")).items[0].id });

/**
 * For each route that needs more than an app's name: a call that succeeds if `caller` is allowed to make it. Each makes
 * anew whatever the call uses up. `query` and `body` are sent as such, and the other fields fill the path.
 */
export const SAMPLE_CALLS = {
  completeSetup: () => ({
    body: { token: "spent", tenant: "Late", name: "Late", email: "late@example.com", password: PASSWORD },
    status: 401,
  }),
  async acceptInvitation({ admin }) {
    const { invite_url: url } = await admin.post("/users", newPerson());
    return { body: { token: new URL(url).searchParams.get("token"), password: PASSWORD } };
  },
  createToken: ({ admin }) => ({ body: { email: admin.email, password: PASSWORD } }),
  changePassword: () => ({ body: { current_password: PASSWORD, new_password: PASSWORD } }),
  createOwnToken: () => ({ body: {}, needsCookie: true }),
  async endSession({ admit }, caller) {
    const other = await admit(caller.id);
    return { id: (await other.get("/me/sessions")).items.find(({ current }) => current).id };
  },

  createUser: () => ({ body: newPerson() }),
  updateUser: async ({ admin }) => ({
    id: (await admin.post("/users", newPerson())).id,
    body: { role: "auditor" },
  }),
  inviteAgain: async ({ admin }) => ({ id: (await admin.post("/users", newPerson())).id }),
  async unlinkIdentity({ admin, pool }) {
    const { id } = await admin.post("/users", newPerson());
    await pool.query("UPDATE users SET oidc_issuer = 'https://id.example', oidc_subject = email WHERE id = $1", [id]);
    return { id };
  },
  putGroup: () => ({ name: "team", body: { domains: [`${unique()}.example`] }, isAnyTenants: true }),
  deleteGroup: async ({ admin }) => ({ name: (await admin.put(`/groups/${unique()}`, {})).name }),
  matchGroup: ({ admin }) => ({ body: { domains: [admin.domain] } }),
  putPolicy: () => ({ name: "idle", body: aPolicy(), isAnyTenants: true }),
  deletePolicy: async ({ admin }) => ({ name: (await admin.put(`/policies/${unique()}`, aPolicy())).name }),
  tryPolicy: () => ({ body: { when: "false" } }),
  createKey: () => ({ body: { name: "Sample key", scopes: ["config:read"] } }),
  revokeKey: async ({ admin }) => ({ id: (await admin.key(["config:read"])).id }),
  putCategory: () => ({ id: "codes", body: { name: unique(), patterns: ["a"] }, isAnyTenants: true }),
  deleteCategory: async ({ admin }) => ({
    id: (await admin.put(`/categories/${unique()}`, { name: "Sample", patterns: [] })).id,
  }),
  tryPatterns: () => ({ body: { patterns: ["a"], text: "a" } }),

  createApp: () => ({ body: { name: unique(), format: "litellm", content: LITELLM } }),
  checkConfig: () => ({ body: { content: LITELLM } }),
  updateApp: () => ({ body: { expires_at: new Date(Date.now() + 86_400_000).toISOString() } }),
  putAccess: ({ member }) => ({ body: { request: { emails: [member.email, newPerson().email] } } }),
  explainAccess: ({ member }) => ({ query: { email: member.email } }),
  putSecretPaths: () => ({ body: { always: [unique()] } }),

  putConfig: async ({ admin }) => ({ body: await anEdit(admin) }),
  previewConfig: () => ({ body: { content: LITELLM } }),
  getVersion: () => ({ version: 1 }),
  async updateVersion({ admin }) {
    const { version } = await admin.put(`/apps/${APP}/config`, await anEdit(admin));
    await admin.put(`/apps/${APP}/config`, await anEdit(admin));
    return { version: version.number, body: { status: "inactive" } };
  },
  getDiff: () => ({ query: { from: 1, to: 1 } }),
  previewRollback: () => ({ query: { version_id: 1 } }),
  async rollBack({ admin }) {
    await admin.put(`/apps/${APP}/config`, await anEdit(admin));
    return { body: { version_id: "1" } };
  },

  previewUndo: aVersion,
  undoVersion: aVersion,
  previewPromotion: aPromotion,
  promote: aPromotion,
  getFieldHistory: () => ({ query: { path: "router_settings" } }),

  updateNotifications: () => ({ body: { read: true } }),
  createWebhook: () => ({ body: aWebhook() }),
  deleteWebhook: async ({ admin }) => ({ id: (await admin.post("/webhooks", aWebhook())).id }),
  sendTest: async ({ admin }) => ({
    body: { webhook_id: (await admin.post("/webhooks", aWebhook())).id },
    namesOurThing: true,
  }),

  reportGateway: () => ({ body: aReport() }),
  reportTrial: () => ({ body: { gateway: unique(), version: 1 } }),
  async retryDelivery({ admin }) {
    const health = {
      verified: false,
      trouble: "refused",
      failed_version: (await admin.get(`/apps/${APP}`)).live_version,
    };
    await (await admin.key(["config:deliver"], APP)).post(`/apps/${APP}/gateway-reports`, { ...aReport(), health });
    return { body: {} };
  },
  async resumeRollout({ admin, pool }) {
    await pool.query(
      `WITH staged AS (
        UPDATE apps SET rollout = '{"first": 1, "batch": 1, "bake_seconds": 0, "on_failure": "halt"}', stable_version = 1
        WHERE tenant_id = $1 AND name = $2 RETURNING id, live_version
      ) INSERT INTO rollouts (app_id, version, state, wave_opened_at, watched_since, watched_at)
      SELECT id, live_version, 'halted', now(), now(), now() FROM staged ON CONFLICT (app_id, version) DO UPDATE SET state = 'halted'`,
      [admin.tenantId, APP],
    );
    return { body: {}, afterwards: () => admin.patch(`/apps/${APP}`, { rollout: null }) };
  },
  reportDrift: async ({ admin }) => ({ body: await aHandEdit(admin) }),
  async forgetGateway({ admin }) {
    const report = aReport();
    await (await admin.key(["config:deliver"], APP)).post(`/apps/${APP}/gateway-reports`, report);
    return { id: (await admin.get(`/apps/${APP}/gateways`)).gateways.find(({ name }) => name === report.gateway).id };
  },
  getDrift: aDrift,
  dismissDrift: aDrift,
  proposeDrift: async (world) => ({ ...(await aDrift(world)), body: { title: "Keep it" } }),
  listArrivals: () => ({ version: 1 }),

  getAuditLog: anEvent,
  verifyAuditLog: anEvent,
  getEvent: anEvent,
  getCheckpoint: () => ({ name: "audit", isAnyTenants: true }),
  getInclusionProof: () => ({ name: "audit", query: { entry: 1 }, isAnyTenants: true }),
  getConsistencyProof: () => ({ name: "audit", query: { from: 1 }, isAnyTenants: true }),
  runVerification: () => ({ needsAllApps: true }),
  getVerification: () => ({ needsAllApps: true }),

  getLog: () => ({ entry: 1 }),
  getImpact: () => ({ version: 1 }),
  createKeywordsLog: () => ({ body: {} }),
  ingestTraces: () => ({ body: {} }),

  submitRequest: async ({ admin }) => ({ body: { ...(await anEdit(admin)), title: "Sample request" } }),
  getRequest: ({ admin, member }, caller) => aRequest(admin, caller.scope ? caller : member),
  approveRequest: async ({ admin, member }) => ({ ...(await aRequest(admin, member)), body: {} }),
  rejectRequest: async ({ admin, member }) => ({ ...(await aRequest(admin, member)), body: { reason: "No" } }),
  requestChanges: async ({ admin, member }) => ({ ...(await aRequest(admin, member)), body: { reason: "Less" } }),
  amendRequest: async ({ admin }, caller) => ({ ...(await aRequest(admin, caller)), body: await anEdit(admin) }),
  async compareRevisions({ admin, member }, caller) {
    const requester = caller.scope ? caller : member;
    const { id } = await aRequest(admin, requester);
    return { id: (await requester.post(`/change-requests/${id}/amend`, await anEdit(admin))).id, query: { from: 1 } };
  },
  withdrawRequest: ({ admin }, caller) => aRequest(admin, caller),
  commentOnRequest: async ({ admin }, caller) => ({ ...(await aRequest(admin, caller)), body: { text: "Why?" } }),
  async resubmitRequest({ admin }, caller) {
    const request = await aRequest(admin, caller);
    await admin.edit((text) => `# ${unique()}\n${text}`, APP);
    return { ...request, body: {} };
  },
};

export function send(caller, { method, path, keyHeader }, { query, body, needsCookie, ...params }) {
  const address =
    path.replace(/\{(\w+)\}/g, (_match, name) => params[name] ?? APP) + (query ? `?${new URLSearchParams(query)}` : "");
  return needsCookie && caller.cookie
    ? caller.as().send(method, address, body, { cookie: caller.cookie })
    : caller.send(method, address, body, keyHeader && { [keyHeader]: caller.token ?? "" });
}
