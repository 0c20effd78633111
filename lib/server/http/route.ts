import type { BodyOf, Endpoint, ErrorShape, ParamsOf, QueryOf, ResponseOf } from "@/lib/contracts/endpoint";
import { can, refusalFor, type Permission } from "@/lib/domain/access/permissions";
import { Refusal } from "@/lib/domain/errors";
import { writeJson } from "@/lib/domain/logs/exact-json";
import { findApp, type AppRecord } from "@/lib/server/configs/app-record";
import type { Context, PersonContext, Services } from "@/lib/server/context";
import { runtime, services } from "@/lib/server/platform/runtime";
import { errorResponse, unavailable } from "./error-response";
import { holdsMetricsKey, identifyCaller, refuseCrossSite } from "./identify-caller";
import { describeOrigin, readRequestId } from "./origin";
import { readBody, readQuery } from "./read-input";
import { recordDenial } from "./record-denial";
import { WholeResponse } from "./whole-response";

/** A longer answer stays a stream, which can be compressed. */
const MAX_WHOLE_LENGTH = 1500;

export type Call<E extends Endpoint> = {
  ctx: E["permission"] extends "public" | "metrics.read"
    ? Services
    : E["permission"] extends "person"
      ? PersonContext
      : Context;
  app: "app" extends keyof ParamsOf<E> ? AppRecord : undefined;
  params: ParamsOf<E>;
  query: QueryOf<E>;
  body: BodyOf<E>;
  request: Request;
};

type Params = Partial<Record<string, string>>;
export type Handler = (request: Request, segment: { params: Promise<object> }) => Promise<Response>;

/** Returns the app that the path names, if it names one. */
async function admit(ctx: Context, permission: Permission, params: Params): Promise<AppRecord | undefined> {
  const app = params.app === undefined ? undefined : await findApp(ctx, params.app);
  if (!can(ctx.principal, permission, app)) throw new Refusal("forbidden", refusalFor(ctx.principal, permission));
  return app;
}

/** An answer passes through its schema, so a field that the contract does not declare cannot leak. */
function respond({ response, status }: Endpoint, result: unknown): Response {
  if (response === undefined) return new Response(null, { status: 204 });
  if (response === "file") return result as Response;
  const [text, init] = [writeJson(response.parse(result)), { status, headers: { "content-type": "application/json" } }];
  return text.length <= MAX_WHOLE_LENGTH ? new WholeResponse(text, init) : new Response(text, init);
}

export async function answering(
  request: Request,
  work: () => Promise<Response>,
  errors?: ErrorShape,
): Promise<Response> {
  const response = await work().catch((error: unknown) =>
    errorResponse(error, readRequestId(request), errors, request),
  );
  response.headers.set("cache-control", "no-store");
  return response;
}

/** Binds a contract to a use case: who is calling, may they, is the input well formed, and only then the work. */
export function route<E extends Endpoint>(
  endpoint: E,
  handle: (call: Call<E>) => ResponseOf<E> | Promise<ResponseOf<E>>,
): Handler {
  return (request, segment) =>
    answering(
      request,
      async () => {
        const base = { ...services(), origin: describeOrigin(request) };
        const params = ((await segment.params) as Params | undefined) ?? {};
        async function serve(ctx: Services, app?: AppRecord): Promise<Response> {
          const query = endpoint.query && readQuery(request, endpoint.query);
          const body = endpoint.body && (await readBody(request, endpoint.body, endpoint.hasExactNumbers, ctx));
          return respond(endpoint, await handle({ ctx, app, params, query, body, request } as unknown as Call<E>));
        }
        if (endpoint.permission === "metrics.read" && holdsMetricsKey(request, base)) return serve(base);
        const { outage } = runtime().watchdog;
        if (outage) throw unavailable(outage);
        if (endpoint.permission === "public") return serve(base);
        const ctx = await identifyCaller(request, base, endpoint.keyHeader);
        try {
          refuseCrossSite(request, ctx);
          return await serve(ctx, await admit(ctx, endpoint.permission, params));
        } catch (error) {
          await recordDenial(ctx, endpoint, error);
          throw error;
        }
      },
      endpoint.errors,
    );
}
