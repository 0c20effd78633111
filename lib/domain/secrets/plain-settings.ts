import { looksGenerated } from "./shapes";

const SETTING = new RegExp(
  `^(?:${[
    /true|false|yes|no|on|off|none|null|auto|all|default|enabled|disabled|always|never|\*/,
    /debug|info|warn(?:ing)?|error|trace|production|prod|development|dev|staging|test|local|json|text/,
    /-?\d{1,6}(?:\.\d+)?|\d{1,4}0{3,}/,
    /\d{1,6} ?(?:[smhd]|ms|[kmgt]i?b?|%)/,
    /(?:\.{0,2}|~)(?:\/[\w.@-]+)+\/?(?::(?:\/[\w.@-]+)+\/?)*/,
    /\d{1,3}(?:\.\d{1,3}){3}(?:[:/]\d+)?|[a-z][a-z\d.-]*:\d{2,5}/,
    /(?:-{1,2}[a-z][\w.:-]*(?:[= ][\w./:-]+)?(?: |$))+/,
  ]
    .map(({ source }) => source)
    .join("|")})$`,
  "i",
);
const WITH_DEFAULT = /^\$?\$\{\w+:?-([^{}]*)\}$/;

/** A value that nobody would choose as a key: a switch, a number, a size, a path, a host and port, or flags. */
export function isPlainSetting(value: string): boolean {
  const literal = WITH_DEFAULT.exec(value)?.[1] ?? value;
  if (literal !== value && /^[a-z]+:\/\/[^@?\s]*$/.test(literal)) return true;
  return literal.length < 200 && SETTING.test(literal) && !literal.split(/[ /]/).some(looksGenerated);
}
