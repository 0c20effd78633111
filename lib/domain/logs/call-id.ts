import { asFields } from "./loose";
import { promptMessages } from "./messages";

/** A hash in hex. The server passes one in, because the domain also runs in browsers. */
export type Digest = (text: string) => string;

const MAX_COMPARED_LENGTH = 4000;

export function lastMessageText(request: unknown): string {
  const { content, parts } = promptMessages(request).at(-1) ?? {};
  const [first] = [content ?? parts].flat();
  const said = asFields(first).text ?? asFields(first).content ?? first;
  return typeof said === "string" ? said.slice(-MAX_COMPARED_LENGTH) : "";
}

/** What a call's retries and fallbacks share. A trace alone will not do, because a whole session can have one. */
export function callId(trace: string | undefined, request: unknown, digest: Digest): string | undefined {
  return trace && digest(`${trace}\n${lastMessageText(request)}`).slice(0, 32);
}
