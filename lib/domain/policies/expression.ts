import { Environment, type ASTNode, type ParseResult } from "@marcbachmann/cel-js";
import { LRUCache } from "lru-cache";
import { RE2JS } from "re2js";
import { splice } from "@/lib/domain/document/markers";
import { Refusal } from "@/lib/domain/errors";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { listNodes, meteredSource } from "./metered-source";
import { declareVariables, type Variables } from "./variables";
import { inZone } from "./zones";

/** Steps make the outcome the same on a busy machine. The clock is there for the few steps that are slow. */
export type Budget = { steps: number; milliseconds: number };

/** What may run on the thread that answers requests. An expression that needs more is run again with the full budget. */
export const QUICK_BUDGET: Budget = { steps: 20_000, milliseconds: 25 };
export const FULL_BUDGET: Budget = { steps: 1_000_000, milliseconds: 2000 };

export type Evaluation = { holds: boolean; failure?: string; isCutShort?: boolean };

/** Building this many characters or items counts as a step. */
const SIZE_OF_A_STEP = 10;
const STEPS_BETWEEN_CLOCKS = 8;
const MAX_PATTERN_LENGTH = 500;
const MAX_MESSAGE_LENGTH = 200;

/** An evaluation is synchronous, so one meter serves them all. */
const meter = { steps: 0, deadline: 0 };

function spend(steps: number): boolean {
  meter.steps -= steps;
  if ((steps > 1 || meter.steps % STEPS_BETWEEN_CLOCKS === 0) && performance.now() > meter.deadline) meter.steps = -1;
  return meter.steps >= 0;
}

function spendOnSize(size: number): void {
  if (!spend(Math.ceil(size / SIZE_OF_A_STEP))) throw new Error("It ran too long");
}

/** Working out a variable, such as the findings of a large file, is not the expression's doing. */
export function offTheClock<Value>(work: () => Value): Value {
  const start = performance.now();
  const value = work();
  meter.deadline += performance.now() - start;
  return value;
}

const patterns = new LRUCache<string, RE2JS>({ max: 200, memoMethod: (source) => RE2JS.compile(source) });

function compilePattern(source: string): RE2JS {
  if (source.length > MAX_PATTERN_LENGTH) throw new Error(`A pattern can have ${MAX_PATTERN_LENGTH} characters`);
  return patterns.memo(source);
}

function matches(text: string, source: string): boolean {
  spendOnSize(text.length * Math.ceil(source.length / SIZE_OF_A_STEP));
  return compilePattern(source).matcher(text).find();
}

function join(texts: string[], separator = ""): string {
  spendOnSize(texts.reduce((sum, text) => sum + text.length + separator.length, 0));
  return texts.join(separator);
}

function sized(value: { length?: number }): unknown {
  spendOnSize(value.length ?? 0);
  return value;
}

const ARITHMETIC: Record<string, (left: number, right: number) => number> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
};

function buildLanguage(): Environment {
  const language = new Environment({
    homogeneousAggregateLiterals: false,
    enableOptionalTypes: true,
    limits: { maxDepth: 50 },
  });
  // Whether a file spells a number as 2 or as 2.0 must not decide whether a policy works.
  for (const [sign, apply] of Object.entries(ARITHMETIC))
    for (const signature of [`int ${sign} double: double`, `double ${sign} int: double`])
      language.registerOperator(signature, (left: number, right: number) => apply(Number(left), Number(right)));
  return declareVariables(language).registerFunction("matches(string, string): bool", matches);
}

const written = buildLanguage();
const metered = written
  .clone({ limits: { maxDepth: 250 } })
  .registerFunction("_step(): bool", () => spend(1))
  .registerFunction("_inZone(google.protobuf.Timestamp, string): google.protobuf.Timestamp", inZone)
  .registerFunction("_sized(T): T", sized)
  .registerFunction("string._matches(string): bool", matches)
  .registerFunction("list<string>._join(): string", join)
  .registerFunction("list<string>._join(string): string", join);

const programs = new LRUCache<string, ParseResult>({
  max: 2000,
  memoMethod: (source) => metered.parse(meteredSource(written.parse(source).ast, source)),
});

function describe(error: unknown): string {
  const [line = ""] = (error instanceof Error ? error.message : String(error)).split("\n");
  return `${line.slice(0, MAX_MESSAGE_LENGTH).replace(/\.$/, "")}.`;
}

/** Mistakes in literals, which would otherwise show only when a change is judged. */
function checkLiteral(node: ASTNode): void {
  if (node.op !== "call" && node.op !== "rcall") return;
  const [name] = node.args;
  const last = (node.op === "call" ? node.args[1] : node.args[2]).at(-1);
  if (last?.op !== "value" || typeof last.args !== "string") return;
  if (name === "matches") compilePattern(last.args);
  else if (name.startsWith("get")) inZone(new Date(), last.args);
  else if (name === "timestamp" || name === "duration") written.evaluate(`${name}(${JSON.stringify(last.args)})`);
}

/**
 * Refuses an expression that does not compile, and returns it without any credential that it quotes, because it goes into
 * the ledger. Its meaning stays: it sees no secret, so it could never have matched one.
 */
export function compileExpression(source: string): string {
  try {
    const { valid, type = "", error } = written.check(source);
    if (!valid) throw error ?? new Error("Not valid");
    if (type !== "bool" && type !== "dyn") throw new Error(`It has to be true or false, but its type is ${type}`);
    const nodes = listNodes(written.parse(source).ast);
    nodes.forEach(checkLiteral);
    const edits = nodes.flatMap(({ args: text, op, start, end }) =>
      op === "value" && typeof text === "string" && scrub(text) !== text
        ? [{ start, end, text: JSON.stringify(scrub(text)) }]
        : [],
    );
    const clean = splice(source, edits).replace(/\/\/.*/g, scrub);
    const rewritten = programs.memo(clean).check();
    if (rewritten.error) throw rewritten.error;
    return clean;
  } catch (error) {
    const offset = (error as { range?: { start: number } }).range?.start;
    const message = scrub(describe(error)) + (offset === undefined ? "" : ` It is at character ${offset + 1}.`);
    throw new Refusal("invalid_request", `when: ${message}`, [{ path: "when", message }]);
  }
}

const LoadedDate = Date;

/** The library knows a time by its class, which Next replaces once it has loaded. */
function withLoadedDate<Value>(work: () => Value): Value {
  const { constructor } = LoadedDate.prototype;
  if (constructor === LoadedDate) return work();
  LoadedDate.prototype.constructor = LoadedDate;
  try {
    return work();
  } finally {
    LoadedDate.prototype.constructor = constructor;
  }
}

export function evaluate(source: string, variables: Variables, budget: Budget): Evaluation {
  let outcome: Evaluation;
  try {
    const program = programs.memo(source);
    Object.assign(meter, { steps: budget.steps, deadline: performance.now() + budget.milliseconds });
    const value = withLoadedDate((): unknown => program(variables));
    outcome =
      typeof value === "boolean" ? { holds: value } : { holds: false, failure: "It gives neither true nor false." };
  } catch (error) {
    outcome = { holds: false, failure: describe(error) };
  }
  return meter.steps < 0 ? { holds: false, failure: "It ran too long.", isCutShort: true } : outcome;
}
