import { expect } from "@playwright/test";
import { expectListedError } from "./listed-errors";

export const PASSWORD = "sample-password";

/** An HTTP client that knows nothing of the product's code. Paths are under /api/v1 unless they start with /api, /v1, /llmgateway or /metrics. */
export class Api {
  constructor(url, token, transcript = []) {
    Object.assign(this, { url, token, transcript });
  }

  as(token) {
    return new Api(this.url, token, this.transcript);
  }

  /** Returns whatever comes back. A string or buffer is sent as it is. */
  async send(method, path, body, headers = {}) {
    const response = await fetch(
      this.url + (/^\/(?:api|v1|llmgateway|metrics)\b/.test(path) ? path : `/api/v1${path}`),
      {
        method,
        redirect: "manual",
        headers: { ...(this.token && { authorization: `Bearer ${this.token}` }), ...headers },
        body: typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body),
      },
    );
    const text = await response.text();
    this.transcript.push({ path, text: `${JSON.stringify([...response.headers])}\n${text}` });
    const isJson = response.headers.get("content-type")?.startsWith("application/json") && !path.includes("/live");
    const json =
      isJson || (response.status >= 400 && !/protobuf/.test(response.headers.get("content-type")))
        ? JSON.parse(text)
        : undefined;
    if (response.status >= 400) expectListedError(method, response.url, response.status, json?.error?.code);
    return { status: response.status, headers: response.headers, text, json, error: json?.error };
  }

  async ok(method, path, body) {
    const { status, text, json } = await this.send(method, path, body);
    expect(status, `${method} ${path}: ${text}`).toBeLessThan(300);
    return json ?? text;
  }

  get = (path) => this.ok("GET", path);
  post = (path, body) => this.ok("POST", path, body);
  put = (path, body) => this.ok("PUT", path, body);
  patch = (path, body) => this.ok("PATCH", path, body);
  delete = (path) => this.ok("DELETE", path);

  /** The status and error code, as in "409 stale". */
  async outcome(method, path, body, headers) {
    const { status, error } = await this.send(method, path, body, headers);
    return error ? `${status} ${error.code}` : String(status);
  }

  async signIn(email, password = PASSWORD) {
    const api = this.as((await this.post("/tokens", { email, password })).token);
    return Object.assign(api, await api.get("/me"));
  }

  /** Signs in as a browser does, and returns the Cookie header. */
  async cookieOf(email, password = PASSWORD) {
    const jar = (response) =>
      response.headers
        .getSetCookie()
        .map((cookie) => cookie.split(";")[0])
        .join("; ");
    const csrf = await fetch(`${this.url}/api/auth/csrf`);
    const body = new URLSearchParams({ ...(await csrf.json()), email, password, json: "true" });
    return jar(
      await fetch(`${this.url}/api/auth/callback/credentials`, {
        method: "POST",
        headers: { cookie: jar(csrf) },
        body,
      }),
    );
  }

  async key(scopes, app) {
    const { id, key } = await this.post("/keys", { name: "Sample key", scopes, app });
    return Object.assign(this.as(key), { id });
  }

  /** Creates an app that every member may request changes to. */
  async addApp(content, format = "litellm", name = "chat") {
    await this.post("/apps", { name, format, content });
    await this.put(`/apps/${name}/access`, { request: { everyone: true } });
  }

  /** The body of an edit or request: the live text after `change`, which is a function or the whole new content. */
  async changed(change, app = "chat") {
    const { version, content } = await this.get(`/apps/${app}/config`);
    return { base_version: version, content: typeof change === "function" ? change(content) : change };
  }

  async edit(change, app = "chat") {
    return this.put(`/apps/${app}/config`, await this.changed(change, app));
  }

  async propose(change, title = "Sample request", app = "chat") {
    return this.post(`/apps/${app}/change-requests`, { ...(await this.changed(change, app)), title });
  }

  async delivered(app = "chat") {
    return (await this.key(["config:deliver"], app)).get(`/apps/${app}/live`);
  }
}

export const replacing = (from, to) => (text) => {
  expect(text).toMatch(from);
  return text.replace(from, to);
};

/** Types a new key over the first marker and its quotes. */
export const rotating = (key) => replacing(/"\[REDACTED:\w+\]"/, key);

export const MARKER = /\[REDACTED:[0-9a-f]+\]/;
