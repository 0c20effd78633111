// The main job, done with an installed command and over HTTP.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { runIn, whileServing } from "./programs.mjs";

const ADMIN = "admin@example.com";
const MEMBER = "member@example.com";
const PASSWORD = "sample-password";
const KEY = "sk-sample-install-0000000000";
const CONFIG = `model_list:
  - model_name: chat
    litellm_params:
      model: openai/gpt-4o
      api_key: ${KEY} # rotated monthly
router_settings:
  timeout: 30
`;

/** @param {string} text */
const changed = (text) => text.replace("timeout: 30", "timeout: 45");

/** @param {string} what */
export const passed = (what) => console.log(`  ok  ${what}`);

/**
 * @param {string} url
 * @param {RequestInit} [options]
 */
async function load(url, options) {
  const response = await fetch(url, { redirect: "manual", signal: AbortSignal.timeout(60_000), ...options });
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
  return response;
}

/**
 * @param {string} url
 * @param {string} folder
 * @param {string} command
 * @returns {Promise<void>}
 */
async function governConfig(url, folder, command) {
  /** @type {(token: string, method: string, route: string, body?: object) => Promise<Record<string, string>>} */
  const call = async (token, method, route, body) => {
    const headers = token ? { authorization: `Bearer ${token}` } : undefined;
    return (await load(`${url}/api/v1${route}`, { method, headers, body: JSON.stringify(body) })).json();
  };
  /** @type {(token: string, ...args: string[]) => string} */
  const gatebook = (token, ...args) => runIn(folder, command, args, { GATEBOOK_URL: url, GATEBOOK_TOKEN: token });
  /** @param {string} email */
  const signIn = async (email) => String((await call("", "POST", "/tokens", { email, password: PASSWORD })).token);

  const admin = await signIn(ADMIN);
  passed("the admin signs in");

  writeFileSync(path.join(folder, "config.yaml"), CONFIG);
  assert.match(gatebook("", "check", "config.yaml"), /valid litellm config\. 1 value would be sealed/);
  gatebook(admin, "import", "chat", "config.yaml");
  passed("check and import take a LiteLLM file with a key");

  const user = await call(admin, "POST", "/users", { email: MEMBER, name: "Sample member", role: "member" });
  const invitation = await call(admin, "POST", `/users/${user.id}/invitation`);
  const token = new URL(String(invitation.invite_url)).searchParams.get("token");
  await call("", "POST", "/invitations/accept", { token, password: PASSWORD });
  await call(admin, "PUT", "/apps/chat/access", { request: { everyone: true } });
  const member = await signIn(MEMBER);
  const pulled = gatebook(member, "pull", "chat");
  assert.ok(!pulled.includes(KEY), "The member can read the key.");
  writeFileSync(path.join(folder, "changed.yaml"), changed(pulled));
  const request = JSON.parse(gatebook(member, "propose", "chat", "changed.yaml", "--title", "Wait longer", "--json"));
  passed("a member, who cannot read the key, requests a change");

  assert.equal((await call(admin, "POST", `/change-requests/${request.id}/approve`, {})).status, "approved");
  passed("the admin approves it");

  const { key } = await call(admin, "POST", "/keys", { name: "Gateway", scopes: ["config:deliver"], app: "chat" });
  const delivered = () => {
    gatebook(String(key), "sync", "chat", "--out", "live.yaml", "--once");
    return readFileSync(path.join(folder, "live.yaml"), "utf8");
  };
  assert.equal(delivered(), changed(CONFIG));
  passed("sync delivers the change, with the key");

  gatebook(admin, "rollback", "chat", "1", "--yes");
  assert.equal(delivered(), CONFIG);
  passed("after a rollback, sync delivers the first file");

  gatebook(admin, "verify");
  passed("verify passes");

  await runAgent(url, path.join(folder, "gateway"), String(key));
}

/**
 * @param {string} url
 * @param {string} folder It does not exist yet, and has no packages above it.
 * @param {string} key
 */
async function runAgent(url, folder, key) {
  const response = await load(`${url}/api/v1/agent`);
  const agent = Buffer.from(await response.arrayBuffer());
  assert.equal(createHash("sha256").update(agent).digest("hex"), response.headers.get("x-gatebook-sha256"));
  mkdirSync(folder);
  writeFileSync(path.join(folder, "gatebook.mjs"), agent);
  const settings = { GATEBOOK_URL: url, GATEBOOK_TOKEN: key };
  /** @param {string[]} args */
  const gatebook = (...args) => runIn(folder, process.execPath, ["gatebook.mjs", ...args], settings);
  gatebook("sync", "chat", "--out", "live.yaml", "--once");
  assert.equal(readFileSync(path.join(folder, "live.yaml"), "utf8"), CONFIG);
  assert.match(gatebook("check", "live.yaml"), /valid litellm config/);
  passed(`the downloaded agent, of ${(agent.length / 1e6).toFixed(1)} MB, syncs and checks in an empty folder`);
}

/** @param {string} url */
async function openConsole(url) {
  /** @param {Response} response */
  const cookiesOf = ({ headers }) => ({
    cookie: headers
      .getSetCookie()
      .map((cookie) => cookie.split(";")[0])
      .join("; "),
  });
  const csrf = await load(`${url}/api/auth/csrf`);
  const body = new URLSearchParams({ ...(await csrf.json()), email: ADMIN, password: PASSWORD, json: "true" });
  const session = await load(`${url}/api/auth/callback/credentials`, {
    method: "POST",
    headers: cookiesOf(csrf),
    body,
  });
  const page = await load(`${url}/apps/chat`, { headers: cookiesOf(session) });
  // React may name the fonts to preload in this header instead of the page.
  const text = `${page.headers.get("link")} ${await page.text()}`;
  assert.ok(text.includes(ADMIN), "The console's page does not name who signed in.");

  for (const [extension, type] of Object.entries({ js: /javascript/, css: /css/, woff2: /font/ })) {
    const files = new Set(text.match(new RegExp(`/_next/static/[\\w./~-]+\\.${extension}\\b`, "g")));
    assert.ok(files.size > 0, `The console's page names no .${extension} file.`);
    for (const file of files) {
      const response = await load(url + file);
      assert.match(response.headers.get("content-type") ?? "", type);
      assert.ok((await response.arrayBuffer()).byteLength > 0, `${file} is empty.`);
    }
  }
  // The one prerendered route, which Next would by default cache on disk.
  assert.match(await (await load(`${url}/icon.svg`)).text(), /<svg/);
  passed("a console page loads, with its scripts, styles, fonts and icon");
}

/**
 * @param {string} command The installed `gatebook`.
 * @param {string} folder An empty one, for the data and the user's files.
 * @returns {Promise<number>} The seconds that the first start took.
 */
export async function doMainJob(command, folder) {
  const settings = {
    GATEBOOK_DATA_DIR: path.join(folder, "data"),
    GATEBOOK_ADMIN_EMAIL: ADMIN,
    GATEBOOK_ADMIN_PASSWORD: PASSWORD,
  };
  const seconds = await whileServing(folder, command, settings, async (url) => {
    await governConfig(url, folder, command);
    await openConsole(url);
  });
  passed("SIGTERM stops it cleanly");
  return seconds;
}
