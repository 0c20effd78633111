import { verificationLine, type VerificationLine } from "@/lib/contracts/ledgers";
import { ApiError } from "./api";

export type Progress = Extract<VerificationLine, { type: "progress" }>;
export type Verdict = Exclude<VerificationLine, Progress>;

/** Reads a verification's answer as it arrives. */
export async function followVerification(
  response: Response,
  onProgress: (progress: Progress) => void,
): Promise<Verdict> {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (;;) {
    const chunk = await reader?.read().catch(() => undefined);
    if (!chunk || chunk.done)
      throw new ApiError("unavailable", "The verification broke off. The server's log has the cause.");
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines.map((text) => verificationLine.parse(JSON.parse(text)))) {
      if (line.type !== "progress") return line;
      onProgress(line);
    }
  }
}
