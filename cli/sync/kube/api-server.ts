import http, { type IncomingMessage } from "node:http";
import https, { type RequestOptions } from "node:https";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { RetryableError } from "@/cli/sync/gateway-file";
import { loadKubeConfig } from "./kubeconfig";
import { describeObject, type KubeObject } from "./names";

export type Right = { verb: "get" | "watch" | "patch" | "create"; object: KubeObject };

type Call = { method: string; path: string; type?: string; body?: object; timeoutMs?: number };
type Status = { details?: { causes?: { field?: string }[] }; message?: string };

const TIMEOUT_MS = 15_000;
const WATCH_SECONDS = 240;
/** The waits before a call is made again, when the server is away or busy. */
const RETRY_WAITS_MS = [250, 1000];
const FIELD_MANAGER = "fieldManager=gatebook";

export class KubeError extends RetryableError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

export const hasStatus = (error: unknown, ...statuses: number[]): boolean =>
  error instanceof KubeError && statuses.includes(error.status ?? 0);

const groupName = ({ kind }: KubeObject): string => (kind === "secret" ? "" : "apps");
const listPath = (object: KubeObject): string =>
  `${object.kind === "secret" ? "/api" : "/apis/apps"}/v1/namespaces/${object.namespace}/${object.kind}s`;
const objectPath = (object: KubeObject): string => `${listPath(object)}/${object.name}`;

export function describeMissingRight({ verb, object }: Right): string {
  const rule = `apiGroups: ["${groupName(object)}"], resources: [${object.kind}s], resourceNames: [${object.name}], verbs: [${verb}]`;
  return `Sync may not ${verb} ${describeObject(object)}. Its Role needs { ${rule} }.`;
}

/** An admission webhook may quote what it was sent, so the server's own message is never passed on. */
function explain(status: number, body: string, right: Right): string {
  const what = `${right.verb} ${describeObject(right.object)}`;
  if (status === 401)
    return "Kubernetes refuses sync's credentials, which may have expired. They are read again for each try.";
  if (status === 403 && body.includes(`cannot ${right.verb} resource`)) return describeMissingRight(right);
  if (status === 404)
    return `Kubernetes does not have ${describeObject(right.object)}${right.verb === "create" ? ", or its namespace" : ""}.`;
  const fields = (parseJson<Status>(body)?.details?.causes ?? []).flatMap(({ field }) => field ?? []);
  const cause = fields.length > 0 ? `, because of ${fields.join(" and ")}` : "";
  const hint = [400, 403].includes(status) ? " An admission policy or a quota may forbid it." : "";
  return `Kubernetes answered ${status} when sync tried to ${what}${cause}.${hint}`;
}

function parseJson<Data>(body: string): Data | undefined {
  try {
    return JSON.parse(body) as Data;
  } catch {
    return undefined;
  }
}

/** The few calls that sync makes to Kubernetes. The official client supplies the address, TLS and credentials. */
export class ApiServer {
  private config = loadKubeConfig();

  get<Data>(object: KubeObject): Promise<Data> {
    return this.call({ method: "GET", path: objectPath(object) }, { verb: "get", object });
  }

  /** Changes only the fields that are given. With a `resourceVersion` among them, another's write since then is a 409. */
  patch<Data>(object: KubeObject, body: object): Promise<Data> {
    const path = `${objectPath(object)}?${FIELD_MANAGER}`;
    return this.call({ method: "PATCH", path, type: "application/merge-patch+json", body }, { verb: "patch", object });
  }

  /** By server-side apply, because a Role cannot hold a POST to one name. */
  create<Data>(object: KubeObject, body: object): Promise<Data> {
    const path = `${objectPath(object)}?${FIELD_MANAGER}`;
    return this.call({ method: "PATCH", path, type: "application/apply-patch+yaml", body }, { verb: "create", object });
  }

  /** A cluster that does not let sync ask is given the benefit of the doubt: the call itself will tell. */
  async isAllowed(right: Right): Promise<boolean> {
    const { verb, object } = right;
    const { kind, namespace, name } = object;
    const body = {
      spec: { resourceAttributes: { verb, group: groupName(object), resource: `${kind}s`, namespace, name } },
    };
    const path = "/apis/authorization.k8s.io/v1/selfsubjectaccessreviews";
    try {
      return (await this.call<{ status: { allowed: boolean } }>({ method: "POST", path, body }, right)).status.allowed;
    } catch (error) {
      if (hasStatus(error, 403, 404)) return true;
      throw error;
    }
  }

  /** Yields the object as it is now and after each change, or undefined once it is deleted, until the connection ends. */
  async *watch<Data>(object: KubeObject): AsyncGenerator<Data | undefined> {
    const path = `${listPath(object)}?watch=true&timeoutSeconds=${WATCH_SECONDS}&fieldSelector=metadata.name%3D${object.name}`;
    const call = { method: "GET", path, timeoutMs: WATCH_SECONDS * 1000 + TIMEOUT_MS };
    const response = await this.open(call, { verb: "watch", object });
    const lines = createInterface({ input: response });
    response.on("close", () => lines.close());
    for await (const line of lines) {
      const event = parseJson<{ type: string; object: Data }>(line);
      if (event && event.type !== "ERROR") yield event.type === "DELETED" ? undefined : event.object;
    }
  }

  private async call<Data>(call: Call, right: Right): Promise<Data> {
    const body = await text(await this.open(call, right)).catch(() => "");
    const data = parseJson<Data & { kind?: string }>(body);
    if (!data?.kind) throw new KubeError(`The answer from ${this.address} broke off, or is not from Kubernetes.`);
    return data;
  }

  private get address(): string {
    return new URL(this.config.getCurrentCluster()?.server ?? "").origin;
  }

  /** Every call here can be made twice without harm. */
  private async open(call: Call, right: Right): Promise<IncomingMessage> {
    for (let tries = 0; ; tries++) {
      try {
        const response = await this.send(call);
        const { statusCode = 0 } = response;
        if (statusCode < 300) return response;
        throw new KubeError(explain(statusCode, await text(response).catch(() => ""), right), statusCode);
      } catch (error) {
        const { status = 503 } = error as KubeError;
        const mayPass = status === 401 || status === 429 || status >= 500;
        if (!mayPass || tries >= RETRY_WAITS_MS.length) throw error;
        await sleep(RETRY_WAITS_MS[tries]);
        // A token that has expired has usually been replaced in its file, and so has a certificate.
        this.config = loadKubeConfig();
      }
    }
  }

  private async send({
    method,
    path,
    type = "application/json",
    body,
    timeoutMs = TIMEOUT_MS,
  }: Call): Promise<IncomingMessage> {
    const options: RequestOptions = { method, headers: { "content-type": type, "user-agent": "gatebook" } };
    await this.config.applyToHTTPSOptions(options).catch(({ code, path: file }: NodeJS.ErrnoException) => {
      const isPlain = this.config.getCurrentCluster()?.server.startsWith("http:");
      const cause = code ? `${code} for ${file}` : isPlain ? "its address is not https" : "its exec plugin failed";
      throw new KubeError(`Cannot get credentials for Kubernetes from the kubeconfig or service account (${cause}).`);
    });
    const url = new URL(`${this.config.getCurrentCluster()?.server.replace(/\/$/, "")}${path}`);
    return new Promise<IncomingMessage>((resolve, reject) => {
      const signal = AbortSignal.timeout(timeoutMs);
      const request = (url.protocol === "http:" ? http : https).request(url, { ...options, signal }, resolve);
      request.on("error", reject).end(body && JSON.stringify(body));
    }).catch(({ code }: NodeJS.ErrnoException) => {
      throw new KubeError(
        `Cannot reach Kubernetes at ${this.address} (${code === "ABORT_ERR" ? "no answer in time" : code}).`,
      );
    });
  }
}
