import { hasCallerLeft } from "@/lib/server/platform/db/cancellation";
import { describeFault, log } from "@/lib/server/platform/log";

/** The next piece is made only when the client has taken the last, and none once it has left. */
export function toStream(pieces: AsyncGenerator<string | Buffer, void>): ReadableStream<Uint8Array> {
  let isCancelled = false;
  return new ReadableStream(
    {
      async pull(controller) {
        try {
          const { done, value } = await pieces.next();
          if (isCancelled) return;
          if (done) controller.close();
          else controller.enqueue(typeof value === "string" ? Buffer.from(value) : value);
        } catch (error) {
          if (!hasCallerLeft()) log.error({ fault: describeFault(error) }, "A stream broke off");
          // Breaking the connection is the only way left to say that the file is not whole.
          controller.error(new Error("The stream broke off"));
        }
      },
      async cancel() {
        isCancelled = true;
        await pieces.return();
      },
    },
    { highWaterMark: 1 },
  );
}

export function download(
  pieces: AsyncGenerator<string | Buffer, void>,
  { type, fileName, headers }: { type: string; fileName: string; headers?: Record<string, string> },
): Response {
  return new Response(toStream(pieces), {
    headers: { "content-type": type, "content-disposition": `attachment; filename="${fileName}"`, ...headers },
  });
}

/** The UTC date as YYYYMMDD, for a file's name. */
export function dateStamp(now: Date): string {
  return now.toISOString().slice(0, 10).replaceAll("-", "");
}
