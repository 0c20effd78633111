import { withStandIns } from "@/lib/domain/document/markers";

export const WEB_SCHEMES = ["http", "https"];
const HOST_AND_PORT = /^(?:\[[\da-f:.]+\]|[\p{L}\p{N}_~-]+(?:\.[\p{L}\p{N}_~-]+)*\.?)(?::(\d*))?$/iu;

/** Why a client could not connect to an address, as the end of a sentence about it. It never quotes the address. */
export function addressProblem(text: string, schemes: string[] = WEB_SCHEMES): string | undefined {
  if (/\s/.test(text)) return "has a space in it";
  const [, scheme = "", rest] = /^([a-z][\w+.-]*):\/\/(.*)$/i.exec(withStandIns(text)) ?? [];
  if (rest === undefined || !schemes.includes(scheme.toLowerCase()))
    return `does not start with ${schemes.map((name) => `${name}://`).join(" or ")}`;
  if (/^\w+:\/\//.test(rest)) return "has two schemes";
  const authority = /^[^/?#]*/.exec(rest)?.[0] ?? "";
  const host = authority.slice(authority.lastIndexOf("@") + 1);
  if (host === "") return "has no host";
  if (/[<>{}]/.test(host)) return "still has a placeholder for its host";
  const match = HOST_AND_PORT.exec(host);
  return !match || Number(match[1]) > 65_535 ? "has a host or port that is not valid" : undefined;
}
