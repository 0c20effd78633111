import { writeJson } from "./exact-json";
import { asFields, isFields, type Fields } from "./loose";

/** The messages of a request, whether it is a list of them, a body that has them, or a bare prompt. */
export function promptMessages(request: unknown): Fields[] {
  const { messages, input, prompt, contents } = asFields(request);
  const found = isFields(request) ? (messages ?? contents ?? input ?? prompt) : request;
  return [found ?? []]
    .flat()
    .flatMap((item) => (typeof item === "string" ? [{ role: "user", content: item }] : isFields(item) ? [item] : []));
}

export function completionMessage(response: unknown): Fields | null {
  const [first] = [asFields(response).choices ?? response].flat();
  const { message, text } = asFields(first);
  const found = message ?? text ?? first;
  if (typeof found === "string") return { role: "assistant", content: found };
  return isFields(found) && ("role" in found || "content" in found) ? found : null;
}

/** What a message says. Parts that are not text, such as tool calls, are shown as JSON. */
export function messageText({ content, parts, tool_calls: calls }: Fields): string {
  return [content ?? parts ?? [], calls ?? []]
    .flat()
    .map((part: unknown) => {
      const said = asFields(part).text ?? asFields(part).content ?? part;
      return typeof said === "string" ? said : writeJson(part);
    })
    .join("\n");
}
