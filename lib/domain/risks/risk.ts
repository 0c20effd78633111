export const RISK_CODES = [
  "secret_redirected",
  "guardrail_weakened",
  "auth_weakened",
  "runs_code",
  "hidden_value",
  "limit_raised",
  "insecure_url",
  "new_host",
] as const;
export type RiskCode = (typeof RISK_CODES)[number];

/** The message is one sentence. It may name a host, a list item or a setting's value, all from the sealed text. */
export type Risk = { code: RiskCode; path: string; message: string };

/** For an event, which must not hold the values that a risk's sentence names. */
export function codesOf(risks: Risk[]): RiskCode[] {
  return [...new Set(risks.map(({ code }) => code))];
}
