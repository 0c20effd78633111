import type { ZodType } from "zod";
import { MAX_CONFIG_BYTES } from "@/lib/domain/document/limits";
import { checkShape } from "@/lib/domain/document/shape-issues";
import { MAX_PROBLEMS, Refusal, refuseProblems } from "@/lib/domain/errors";
import { readJson } from "@/lib/domain/logs/exact-json";
import { isFields } from "@/lib/domain/logs/loose";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { runTask, type TaskCaller } from "@/lib/server/configs/tasks/run-task";
import { parseJson } from "./parse-json";

/** JSON can spend six bytes on one byte of a config. */
const MAX_BODY_BYTES = 7 * MAX_CONFIG_BYTES;
const TOO_LARGE = new Refusal("too_large", "The request body is too large. A config can be at most 1 MiB.");

export function checked<T>(schema: ZodType<T>, input: unknown): T {
  const { data, issues } = checkShape(schema, input);
  if (!issues) return data;
  const problems = issues.slice(0, MAX_PROBLEMS).map(({ steps, message }) => {
    const path = scrub(steps.map(String).join(".").slice(0, 200));
    return { ...(path && { path }), message };
  });
  throw refuseProblems("invalid_request", problems);
}

export async function readBytes(request: Request, maxBytes: number, tooLarge: Refusal): Promise<Buffer> {
  if (Number(request.headers.get("content-length")) > maxBytes) throw tooLarge;
  const chunks: Uint8Array[] = [];
  const reader = request.body?.getReader();
  let size = 0;
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    size += chunk.value.length;
    if (size > maxBytes) throw tooLarge;
    chunks.push(chunk.value);
  }
  return Buffer.concat(chunks);
}

async function readText(request: Request): Promise<string> {
  const bytes = await readBytes(request, MAX_BODY_BYTES, TOO_LARGE);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw new Refusal("invalid_request", "The request body is not UTF-8.");
  }
}

/** With `keepsDigits`, a number that a double would change is read as a string. */
export async function readBody<T>(
  request: Request,
  schema: ZodType<T>,
  keepsDigits = false,
  caller: TaskCaller = {},
): Promise<T> {
  const text = await readText(request);
  const body =
    text.trim() === "" ? {} : parseJson(text, keepsDigits ? (json) => readJson(json, { keep: String }) : undefined);
  if (isFields(body) && isFields(body.content)) body.content = await runTask(caller, "printContent", { body: text });
  return checked(schema, body);
}

/** An empty parameter, as in `?app=&status=pending`, counts as absent. */
export function readQuery<T>(request: Request, schema: ZodType<T>): T {
  return checked(
    schema,
    Object.fromEntries([...new URL(request.url).searchParams].filter(([, value]) => value !== "")),
  );
}
