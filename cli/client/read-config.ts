import { createReadStream } from "node:fs";
import { decodeFile } from "@/lib/domain/document/decode-file";
import { MAX_SEALED_BYTES } from "@/lib/domain/document/limits";
import { normaliseText } from "@/lib/domain/document/text";
import { Refusal } from "@/lib/domain/errors";
import { OperatorError } from "@/lib/domain/operator-error";
import { describeFileError } from "@/lib/files/file-errors";

/** UTF-16 with CRLF can take four bytes for one. */
const MAX_FILE_BYTES = 4 * MAX_SEALED_BYTES + 2;

/** The text of a config file, or of standard input for "-". */
export async function readConfig(file: string): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (file === "-" ? process.stdin : createReadStream(file)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((size += chunk.length) > MAX_FILE_BYTES) break;
    }
  } catch (error) {
    throw new OperatorError(`Cannot read ${file}: ${describeFileError(error)}.`);
  }
  if (size > MAX_FILE_BYTES) throw new Refusal("too_large", "A config can be at most 1 MiB.");
  return normaliseText(decodeFile(Buffer.concat(chunks)));
}
