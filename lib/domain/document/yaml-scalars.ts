import { exactInteger, type ScalarValue } from "./tree";

/** `pyyaml` is YAML 1.1 as Python reads it: `yes` is true, `010` is 8, `20_000` is a number and `1e-6` is a string. */
export type YamlDialect = "pyyaml" | "core";

type Rule = [spelling: RegExp, read: (source: string) => ScalarValue];

function integer(toLiteral: (digits: string) => string = (digits) => digits): Rule[1] {
  return (source) => {
    const digits = toLiteral(source.replace(/^[-+]|_/g, ""));
    if (/^0[box]$/.test(digits)) return source;
    return exactInteger(source.startsWith("-") ? -BigInt(digits) : BigInt(digits));
  };
}

function base60(source: string): number {
  const places = source.replace(/^[-+]|_/g, "").split(":");
  return places.reduce((total, place) => total * 60 + Number(place), 0) * (source.startsWith("-") ? -1 : 1);
}

const SHARED: Rule[] = [
  [/^(?:|~|null|Null|NULL)$/, () => null],
  [/^(?:true|True|TRUE)$/, () => true],
  [/^(?:false|False|FALSE)$/, () => false],
  [/^[-+]?\.(?:inf|Inf|INF)$/, (source) => (source.startsWith("-") ? -Infinity : Infinity)],
  [/^\.(?:nan|NaN|NAN)$/, () => NaN],
];

const RULES: Record<YamlDialect, Rule[]> = {
  pyyaml: [
    ...SHARED,
    [/^(?:yes|Yes|YES|on|On|ON)$/, () => true],
    [/^(?:no|No|NO|off|Off|OFF)$/, () => false],
    [/^[-+]?(?:0|[1-9][\d_]*|0b[01_]+|0x[\da-fA-F_]+)$/, integer()],
    [/^[-+]?0[0-7_]+$/, integer((digits) => `0o${digits}`)],
    [/^(?:[-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)(?:[eE][-+]\d+)?$/, (source) => Number(source.replaceAll("_", ""))],
    [/^[-+]?(?:[1-9][\d_]*(?::[0-5]?\d)+|\d[\d_]*(?::[0-5]?\d)+\.[\d_]*)$/, base60],
  ],
  core: [
    ...SHARED,
    [/^(?:[-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/, integer()],
    [/^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?$/, Number],
  ],
};

/** Converting digits to a bigint and back is quadratic, and nothing this long is meant as a number. */
const MAX_NUMBER_LENGTH = 400;

export function readPlainScalar(source: string, dialect: YamlDialect): ScalarValue {
  if (source.length > MAX_NUMBER_LENGTH) return source;
  const rule = RULES[dialect].find(([spelling]) => spelling.test(source));
  return rule ? rule[1](source) : source;
}
