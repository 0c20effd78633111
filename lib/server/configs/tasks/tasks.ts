import { prettyPrintMember } from "@/lib/domain/document/pretty-member";
import { Refusal } from "@/lib/domain/errors";
import * as compare from "./compare";
import * as fields from "./fields";
import * as inspect from "./inspect";
import * as judge from "./judge";
import * as prepare from "./prepare";
import * as promote from "./promote";
import * as rewrite from "./rewrite";

/** All the work that grows with a config's size. A task takes and returns plain data, and touches no database. */
export const TASKS = {
  ...compare,
  ...fields,
  ...inspect,
  ...judge,
  ...prepare,
  ...promote,
  ...rewrite,
  printContent: ({ body }: { body: string }): string => prettyPrintMember(body, "content"),
};

export type TaskName = keyof typeof TASKS;
export type TaskCall = { name: TaskName; input: unknown };

/** An error loses its class on the way between threads, so a refusal travels as data. */
export type TaskOutcome = { result?: unknown; refusal?: Pick<Refusal, "code" | "message" | "details"> };

export function perform({ name, input }: TaskCall): TaskOutcome {
  try {
    return { result: (TASKS[name] as (input: unknown) => unknown)(input) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { refusal: { code: error.code, message: error.message, details: error.details } };
  }
}
