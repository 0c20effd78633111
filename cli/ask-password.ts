import readline from "node:readline";
import { Writable } from "node:stream";
import { password as passwordSchema } from "@/lib/contracts/common";
import { checkShape } from "@/lib/domain/formats/shape-issues";
import { OperatorError } from "@/lib/server/operator-error";

/** Asks for a new password without showing it: twice on a terminal, once from a pipe. */
export async function askPassword(forWhom: string): Promise<string> {
  const { stdin, stderr } = process;
  const silence = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = readline.createInterface({ input: stdin, output: silence, terminal: stdin.isTTY });
  const lines: AsyncIterator<string, undefined> = reader[Symbol.asyncIterator]();
  async function ask(prompt: string): Promise<string | undefined> {
    if (stdin.isTTY) stderr.write(prompt);
    const { value } = await lines.next();
    if (stdin.isTTY) stderr.write("\n");
    return value;
  }
  try {
    const answer = await ask(`Password for ${forWhom}: `);
    if (answer === undefined)
      throw new OperatorError("No password was given. Type one, or set GATEBOOK_ADMIN_PASSWORD.");
    const [issue] = checkShape(passwordSchema, answer).issues ?? [];
    if (issue) throw new OperatorError(`Password: ${issue.message}`);
    if (stdin.isTTY && (await ask("Once more: ")) !== answer) throw new OperatorError("The two passwords differ.");
    return answer;
  } finally {
    reader.close();
  }
}
