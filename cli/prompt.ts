import readline from "node:readline";
import { Writable } from "node:stream";

export type Ask = (question: string, options?: { isHidden?: boolean }) => Promise<string | undefined>;

/** Asks on the terminal, or silently takes the next line of a pipe. An answer is undefined once the input has ended. */
export async function prompting<Result>(dialogue: (ask: Ask) => Promise<Result>): Promise<Result> {
  const { stdin, stderr } = process;
  let isMuted = false;
  const output = new Writable({
    write: (chunk: Buffer, _encoding, done) => (isMuted || !stdin.isTTY ? done() : void stderr.write(chunk, done)),
  });
  const reader = readline.createInterface({ input: stdin, output, terminal: stdin.isTTY, historySize: 0 });
  const lines: AsyncIterator<string, undefined> = reader[Symbol.asyncIterator]();
  try {
    return await dialogue(async (question, { isHidden = false } = {}) => {
      reader.setPrompt(question);
      reader.prompt();
      await new Promise((resolve) => output.write("", resolve));
      isMuted = isHidden;
      const { value } = await lines.next();
      isMuted = false;
      if (stdin.isTTY && (isHidden || value === undefined)) stderr.write("\n");
      return value;
    });
  } finally {
    reader.close();
  }
}
