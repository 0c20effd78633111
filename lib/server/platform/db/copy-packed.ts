import { borrowConnection } from "./borrow-connection";
import { copyMessages } from "./copy-rows";
import type { Transaction } from "./database";
import type { Prisma } from "./generated/client";

const FIRST_SIZE = 64 * 1024;

/**
 * The rows of a query as COPY sends them, for another thread to unpack. The bytes have their memory to themselves, so
 * they can be handed over without a copy. `expectedSize` saves growing it.
 */
export async function copyPacked(
  tx: Transaction,
  select: Prisma.Sql,
  expectedSize = FIRST_SIZE,
): Promise<Uint8Array<ArrayBuffer>> {
  let [bytes, size] = [Buffer.allocUnsafeSlow(expectedSize), 0];
  function append(chunk: Buffer): void {
    if (size + chunk.length > bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (size + chunk.length));
      larger.set(bytes.subarray(0, size));
      bytes = larger;
    }
    bytes.set(chunk, size);
    size += chunk.length;
  }
  await borrowConnection(tx, (client) => copyMessages(client, select, append));
  return bytes.subarray(0, size);
}
