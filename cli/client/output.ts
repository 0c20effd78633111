import { styleText } from "node:util";
import { unicodeEscape } from "@/lib/domain/ascii";

export const EXIT = { fine: 0, differs: 1, error: 2 };

export type Output = { json?: boolean };

const HAS_COLOUR = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";

/** Other people's text must not be able to move the cursor, or reorder what a reviewer reads. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]|[\u202A-\u202E\u2066-\u2069]/gu, unicodeEscape);
}

export function paint(style: "red" | "green" | "yellow" | "dim" | "bold", text: string): string {
  return HAS_COLOUR ? styleText(style, printable(text)) : printable(text);
}

/** A command's result: for programs with --json, and otherwise for people. */
export function report({ json }: Output, data: unknown, lines: string[]): void {
  console.log(json ? JSON.stringify(data, null, 2) : lines.join("\n"));
}
