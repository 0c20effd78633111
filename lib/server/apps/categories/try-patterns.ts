import { setImmediate as yieldToOthers } from "node:timers/promises";
import vm from "node:vm";
import type { Answer, Body } from "@/lib/contracts/endpoints";

type Trial = Answer<"tryPatterns">;

const BUDGET_MS = 200;
const MAX_MATCHES = 100;

function findSpans(source: string, text: string): { start: number; end: number }[] {
  return Array.from(text.matchAll(new RegExp(source, "g")))
    .filter(([found]) => found !== "")
    .slice(0, MAX_MATCHES)
    .map(({ index, 0: found }) => ({ start: index, end: index + found.length }));
}

/** The only place where the server runs a user's pattern. A script's timeout is what can stop a regular expression midway. */
export async function tryPatterns({ patterns, text }: Body<"tryPatterns">): Promise<Trial> {
  const matches: Trial["matches"] = [];
  const sandbox = vm.createContext();
  for (const [pattern, source] of patterns.entries()) {
    sandbox.work = (): unknown => matches.push(...findSpans(source, text).map((span) => ({ pattern, ...span })));
    try {
      vm.runInContext("work()", sandbox, { timeout: BUDGET_MS });
    } catch {
      return { matches, too_slow: pattern };
    }
    await yieldToOthers();
  }
  return { matches, too_slow: null };
}
