import type { Span } from "@/lib/domain/document/markers";

/** What comes before a password, where that is so only for some programs. */
const PASSWORD_FLAGS: [program: RegExp, flag: RegExp][] = [
  [/\b(?:redis|valkey|keydb)-cli\b/, /(?<= )-a +/g],
  [/\b(?:mysql|mariadb)(?:admin|dump)?\b/, /(?<= )-p(?=\S)/g],
  [/\b(?:sshpass|mongosh?|docker login)\b/, /(?<= )-p +/g],
  [/\bcurl\b/, /(?<= )(?:-u|--user) +["']?[^\s:"']+:/g],
  [/\bcreate secret\b/, /(?<= )--from-literal[= ][\w.-]+=/g],
  [/\bmc\b/, /(?<= )alias set +\S+ +\S+ +\S+ +/g],
  [/\bproxy_set_header\b/, /(?<=proxy_set_header) +[\w-]*(?:key|token|secret) +(?!"?\$)/gi],
];
const ARGUMENT = /"([^"\n]+)"|'([^'\n]+)'|([^\s"']*[^\s"';])/dy;

/** Whether an argument of a command, given as a list, is the password of the flag before it. */
export function isPasswordFlag(program: string, flag: string): boolean {
  return PASSWORD_FLAGS.some(([name, pattern]) => name.test(program) && ` ${flag} `.match(pattern)?.[0] === `${flag} `);
}

/** The passwords that a command line gives to a program that is known to take one. */
export function findInCommands(text: string): Span[] {
  if (!/ -|alias set|proxy_set_header/.test(text)) return [];
  return PASSWORD_FLAGS.filter(([program]) => program.test(text)).flatMap(([program, flag]) =>
    [...text.matchAll(flag)].flatMap(({ 0: found, index }) => {
      const before = text.slice(Math.max(0, index - 300), index);
      ARGUMENT.lastIndex = index + found.length;
      const [start, end] = ARGUMENT.exec(text)?.indices?.slice(1).find(Boolean) ?? [];
      return start !== undefined && end !== undefined && program.test(before.split(/\n|&&|[|;]/).at(-1) ?? "")
        ? [{ start, end }]
        : [];
    }),
  );
}
