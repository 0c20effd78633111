import type { z, ZodType } from "zod";
import type { Permission } from "@/lib/domain/access/permissions";
import type { ErrorCode } from "@/lib/domain/errors";

export type ErrorShape = "audit-logs" | "log-export" | "log-list" | "decision-csv" | "otlp";

/** One route of the API. The server binds a use case to it, and the console calls it, from this one description. */
export type Endpoint = {
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** `{app}` names an app: the permission is then checked against that app. */
  path: string;
  summary: string;
  permission: Permission | "public";
  query?: ZodType;
  body?: ZodType;
  /** Without one, the answer is 204. `"file"` is a body that is not described by a schema. */
  response?: ZodType | "file";
  status?: 201;
  /** What the use case refuses with. `listErrors` adds what follows from the rest of the contract. */
  refusals?: readonly ErrorCode[];
  /** The APIs that follow another product's spec have its error shape too. */
  errors?: ErrorShape;
  /** The header that holds the key, instead of Authorization. */
  keyHeader?: string;
  /** Its JSON holds numbers from request logs, which may have more digits than a double. */
  hasExactNumbers?: boolean;
  /** The media types of a body that the use case reads by itself. */
  accepts?: readonly string[];
};

export function endpoint<const E extends Endpoint>(definition: E): E {
  return definition;
}

type ParamNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | ParamNames<Rest> : never;

export type ParamsOf<E extends Endpoint> = Record<ParamNames<E["path"]>, string>;
export type QueryOf<E extends Endpoint> = E extends { query: ZodType } ? z.output<E["query"]> : undefined;
export type BodyOf<E extends Endpoint> = E extends { body: ZodType } ? z.output<E["body"]> : undefined;
export type ResponseOf<E extends Endpoint> = E extends { response: ZodType }
  ? z.output<E["response"]>
  : E extends { response: "file" }
    ? Response
    : void;
