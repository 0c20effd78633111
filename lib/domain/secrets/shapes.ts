import type { Span } from "@/lib/domain/document/markers";

/** The prefixes that vendors put on their keys so that scanners can find them. */
const VENDOR_KEYS = [
  /sk-(?:proj|ant|svcacct|admin|or|lf|bf|export)-[\w-]{8,}/,
  /(?:sk|pplx|xai|nvapi|csk|tvly|glpat|pa)-(?=[\w-]{0,200}?[\dA-Z])(?=[\w-]{0,200}?[A-Za-z\d]{12})[\w-]{16,}/,
  /sk-[A-Za-z\d]{20,}[\w-]*/,
  /(?:sk|rk)_(?:live|test)_\w{12,}/,
  /(?:gh[pousr]|hf|gsk|r8|npm|fw|whsec|pcsk|lsv2_(?:pt|sk))_[A-Za-z\d]{20,}[\w-]*/,
  /github_pat_\w{20,}/,
  /gb[kp]_[\w-]{32,}/,
  /AIza[\w-]{30,}/,
  /GOCSPX-[\w-]{20,}/,
  /ya29\.[\w.-]{20,}/,
  /(?:AKIA|ASIA)[A-Z\d]{16}[\w-]*/,
  /ABSK[A-Za-z\d+/=]{40,}/,
  /dapi[\da-f]{32}[\w-]*/,
  /x(?:ox[abeprs]|app)-[\w-]{10,}/,
  /SG\.[\w-]{16,}\.[\w-]{16,}/,
  /hv[sb]\.[\w-]{20,}/,
  /eyJ[\w-]{8,}\.[\w-]{4,}\.[\w-]*/,
  /\$(?:2[aby]|apr1|argon2id?|[56])\$[\w./$=,+]{12,}/,
];

// A key may follow a written-out "\n", as it does inside embedded JSON, or a hyphen, but not the middle of a word.
const VENDOR_KEY = new RegExp(
  `(?:(?<![A-Za-z\\d])(?<![_-](?=eyJ))|(?<=\\\\[nt]))(?:${VENDOR_KEYS.map((key) => key.source).join("|")})`,
  "g",
);
/** A key that was cut short has no END line; it then runs as far as its base64 does. */
const PRIVATE_KEY =
  /-----BEGIN [A-Z\d ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?:(?:[^-]|-(?!----)){0,20000}-----END [A-Z\d ]{0,50}-----|(?:(?:\s|\\n)*[A-Za-z\d+/=]{16,})+)/g;
const AUTHORIZATION = /\b(?:Bearer|Basic) +([\w.~+/=-]{8,})/dgi;

/** matchAll copies its pattern, which costs more than the search itself where there is no match, as there mostly is not. */
export function findMatches(text: string, pattern: RegExp): RegExpExecArray[] {
  return text.search(pattern) === -1 ? [] : [...text.matchAll(pattern)];
}

export function findShapes(text: string): Span[] {
  if (text.length < 12) return [];
  const spans = [...findMatches(text, VENDOR_KEY), ...findMatches(text, PRIVATE_KEY)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
  }));
  for (const match of findMatches(text, AUTHORIZATION)) {
    const [start = 0, end = 0] = match.indices?.[1] ?? [];
    const token = match[1] ?? "";
    if (/\d|[a-z][A-Z].*[a-z][A-Z]/.test(token.slice(0, 200)) && !/^(?:os\.environ\/|env\.)\w+$/.test(token)) {
      spans.push({ start, end });
    }
  }
  return spans;
}

/** Whether a value looks generated and not chosen: one word with a long run that mixes letters and digits. */
export function looksGenerated(value: string): boolean {
  if (value.length < 16 || /\s/.test(value)) return false;
  return value.split(/[^A-Za-z\d+=~]/).some((run) => run.length >= 12 && /\d/.test(run) && /[A-Za-z]/.test(run));
}
