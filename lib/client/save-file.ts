import { ApiError } from "./api";

const LINE_FEED = 0x0a;

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Saves an export only once all of it has arrived, so that a file that was cut off never looks whole. */
export async function saveDownload(
  response: Response,
  onProgress: (lines: number, expected: number) => void,
): Promise<void> {
  const expected = Number(response.headers.get("x-total-count"));
  let lines = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      for (let at = chunk.indexOf(LINE_FEED); at !== -1; at = chunk.indexOf(LINE_FEED, at + 1)) lines += 1;
      onProgress(lines, expected);
      controller.enqueue(chunk);
    },
  });
  const content = await new Response(response.body?.pipeThrough(counter)).blob().catch(() => {
    throw new ApiError("network", "The export broke off, and nothing was saved. Try again.");
  });
  saveFile(/filename="(.*)"/.exec(response.headers.get("content-disposition") ?? "")?.[1] ?? "export", content);
}
