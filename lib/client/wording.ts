import type { Actor } from "@/lib/domain/access/principal";

export function plural(count: number, noun: string, many = `${noun}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : many}`;
}

/** `partial_redact` as "Partial redact". */
export function sentenceCase(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

export function actorName({ type, name, email }: Actor): string {
  return email ?? (type === "api_key" ? `${name} (API key)` : name);
}
