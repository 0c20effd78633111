import { hkdfSync } from "node:crypto";
import { ApiError, call, send, type CallOptions, type Input } from "@/lib/client/api";
import type { Endpoint, ResponseOf } from "@/lib/contracts/endpoint";
import { OperatorError } from "@/lib/domain/operator-error";
import packageJson from "@/package.json";
import { chooseProxy, fetchThrough, type Proxy } from "./proxy";
import { savedLogin } from "./saved-login";

const DEFAULT_URL = "http://127.0.0.1:3000";
const TIMEOUT_MS = 60_000;

export function serverUrl(given = process.env.GATEBOOK_URL): string {
  const url = given || (savedLogin()?.url ?? DEFAULT_URL);
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return new URL(url).origin;
  throw new OperatorError("Gatebook's address must look like https://gatebook.example.com. Check GATEBOOK_URL.");
}

function describeCause({ cause }: Error): string {
  let inner = cause;
  while (inner instanceof Error && inner.cause instanceof Error) inner = inner.cause;
  if (!(inner instanceof Error) || inner.name === "TimeoutError") return "no answer in time";
  const proxyStatus = /^Proxy .*?\((\d{3})\)/.exec(inner.message)?.[1];
  if (proxyStatus) return `the proxy answered ${proxyStatus}`;
  return "code" in inner ? String(inner.code) : "no connection";
}

/** A Gatebook server, as the command line talks to it. Its errors say in one line what to do. */
export class Connection {
  private readonly proxy?: Proxy;
  private readonly fetch?: typeof fetch;

  constructor(
    readonly url: string,
    private readonly token?: string,
  ) {
    if (token && !/^[!-~]+$/.test(token))
      throw new OperatorError("The token has characters that no token has. Copy it again.");
    this.proxy = chooseProxy(url);
    this.fetch = this.proxy && fetchThrough(this.proxy);
  }

  call<E extends Endpoint>(endpoint: E, input: Input<E>, options?: CallOptions): Promise<ResponseOf<E>> {
    return call(endpoint, input, this.complete(options)).catch((error: unknown) => this.explain(error));
  }

  send<E extends Endpoint>(endpoint: E, input: Input<E>, options?: CallOptions): Promise<Response> {
    return send(endpoint, input, this.complete(options)).catch((error: unknown) => this.explain(error));
  }

  /** A key of 32 bytes that only a holder of the same token can make again. */
  deriveKey(purpose: string): Buffer {
    if (!this.token) throw new OperatorError("Set GATEBOOK_TOKEN.");
    return Buffer.from(hkdfSync("sha256", this.token, "gatebook", purpose, 32));
  }

  private complete({ headers, signal = AbortSignal.timeout(TIMEOUT_MS) }: CallOptions = {}): CallOptions {
    const own = {
      "user-agent": `gatebook/${packageJson.version}`,
      ...(this.token && { authorization: `Bearer ${this.token}` }),
    };
    return { origin: this.url, headers: { ...own, ...headers }, signal, fetch: this.fetch };
  }

  private explain(error: unknown): never {
    if (!(error instanceof ApiError)) throw error;
    if (error.code === "network")
      error.message = `Cannot reach Gatebook at ${this.url} (${describeCause(error)}). Check that it is running, and GATEBOOK_URL.`;
    if (error.code === "unavailable") error.message += ` Check that ${this.url} is its address.`;
    if (error.isTransient && this.proxy)
      error.message += ` The call went to the proxy in ${this.proxy.setting}, which NO_PROXY can leave out.`;
    if (error.code === "unauthorized" && this.token)
      error.message += " Run `gatebook login`, or put a new one in GATEBOOK_TOKEN.";
    throw error;
  }
}

/** A saved token goes only to the server that it came from. */
function tokenFor(url: string): string | undefined {
  const saved = savedLogin();
  return process.env.GATEBOOK_TOKEN?.trim() || (saved?.url === url ? saved.token : undefined);
}

export function hasToken(): boolean {
  return tokenFor(serverUrl()) !== undefined;
}

export function connect(): Connection {
  const url = serverUrl();
  const token = tokenFor(url);
  if (!token) throw new OperatorError(`Not signed in to ${url}. Run \`gatebook login\`, or set GATEBOOK_TOKEN.`);
  return new Connection(url, token);
}
