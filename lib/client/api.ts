import type { z, ZodType } from "zod";
import { errorAnswer } from "@/lib/contracts/common";
import type { Endpoint, ParamsOf, ResponseOf } from "@/lib/contracts/endpoint";
import type { Problem } from "@/lib/domain/errors";
import { readJson } from "@/lib/domain/logs/exact-json";

type QueryValue = string | number | null | undefined;

/** What a call to an endpoint takes: only the parts that its contract has. */
export type Input<E extends Endpoint> = ([keyof ParamsOf<E>] extends [never] ? unknown : { params: ParamsOf<E> }) &
  (E extends { query: ZodType } ? { query?: Partial<Record<keyof z.output<E["query"]>, QueryValue>> } : unknown) &
  (E extends { body: ZodType } ? { body: z.input<E["body"]> } : unknown) &
  object;

export type AnyInput = { params?: Record<string, string>; query?: Record<string, QueryValue>; body?: unknown };

export class ApiError extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly details: Problem[] = [],
    readonly requestId?: string,
  ) {
    super(message);
  }

  /** Asking again could help. */
  get isTransient(): boolean {
    return ["network", "unavailable"].includes(this.code);
  }
}

export function buildUrl(endpoint: Endpoint, { params = {}, query = {} }: AnyInput): string {
  const path = endpoint.path.replace(/\{(\w+)\}/g, (_match, name: string) => encodeURIComponent(params[name] ?? ""));
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query))
    if (value !== undefined && value !== null) search.set(name, String(value));
  return search.size > 0 ? `${path}?${search.toString()}` : path;
}

async function readError(response: Response): Promise<ApiError> {
  const answer = errorAnswer.safeParse(await response.json().catch(() => undefined)).data;
  if (!answer) return new ApiError("unavailable", `Gatebook is not answering properly (HTTP ${response.status}).`);
  return new ApiError(answer.error.code, answer.error.message, answer.error.details, answer.request_id);
}

/** The console needs none of these: it calls its own origin, with its cookie. */
export type CallOptions = {
  origin?: string;
  headers?: Record<string, string>;
  signal?: AbortSignal;
  fetch?: typeof fetch;
};

/** Returns a successful or "not modified" answer, and throws any other. */
export async function send<E extends Endpoint>(
  endpoint: E,
  input: Input<E>,
  { origin = "", headers, signal, fetch = globalThis.fetch }: CallOptions = {},
): Promise<Response> {
  const { body } = input as AnyInput;
  const response = await fetch(origin + buildUrl(endpoint, input), {
    method: endpoint.method,
    signal,
    // Gatebook never redirects a call, and following someone else's would pass a config on to them.
    redirect: "manual",
    headers: { ...headers, ...(body !== undefined && { "content-type": "application/json" }) },
    body: body === undefined ? undefined : JSON.stringify(body),
  }).catch((cause: unknown) => {
    throw Object.assign(new ApiError("network", "Gatebook cannot be reached. Check your connection and try again."), {
      cause,
    });
  });
  if (!response.ok && response.status !== 304) throw await readError(response);
  return response;
}

export async function call<E extends Endpoint>(
  endpoint: E,
  input: Input<E>,
  options?: CallOptions,
): Promise<ResponseOf<E>> {
  const response = await send(endpoint, input, options);
  if (response.status === 204) return undefined as ResponseOf<E>;
  const answer: Promise<unknown> = endpoint.hasExactNumbers ? response.text().then(readJson) : response.json();
  return (await answer.catch(() => {
    throw new ApiError("unavailable", "Gatebook is not answering properly (its answer is not JSON).");
  })) as ResponseOf<E>;
}
