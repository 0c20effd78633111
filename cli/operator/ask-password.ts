import { setTimeout as sleep } from "node:timers/promises";
import { prompting } from "@/cli/prompt";
import { password as passwordSchema } from "@/lib/contracts/common";
import { checkShape } from "@/lib/domain/document/shape-issues";
import { OperatorError } from "@/lib/domain/operator-error";

const PIPE_WAIT_MS = 1000;

/**
 * Asks for a new password without showing it: twice on a terminal, once from a pipe. `preset` is used only when there
 * is neither, because it may be left over from the first start, and must not become someone else's password unnoticed.
 */
export function askPassword(forWhom: string, preset?: string): Promise<string> {
  return prompting(async (ask) => {
    const typed = ask(`Password for ${forWhom}: `, { isHidden: true });
    const canFallBack = preset !== undefined && !process.stdin.isTTY;
    const answer = await (canFallBack ? Promise.race([typed, sleep(PIPE_WAIT_MS, undefined, { ref: false })]) : typed);
    if (canFallBack && answer === undefined) {
      console.error("Using the password in GATEBOOK_ADMIN_PASSWORD.");
      return preset;
    }
    if (answer === undefined)
      throw new OperatorError("No password was given. Type one, or set GATEBOOK_ADMIN_PASSWORD.");
    const [issue] = checkShape(passwordSchema, answer).issues ?? [];
    if (issue) throw new OperatorError(`Password: ${issue.message}`);
    if (process.stdin.isTTY && (await ask("Once more: ", { isHidden: true })) !== answer)
      throw new OperatorError("The two passwords differ.");
    return answer;
  });
}
