export const RISK_SEVERITIES = ["high", "medium", "low"] as const;
export type RiskSeverity = (typeof RISK_SEVERITIES)[number];

/** In the order in which they are listed, each with the severity that it has unless its rule says how far a change goes. */
const USUAL_SEVERITIES = {
  secret_redirected: "high",
  guardrail_weakened: "high",
  auth_weakened: "high",
  runs_code: "high",
  hidden_value: "high",
  model_removed: "medium",
  model_replaced: "medium",
  limit_below_traffic: "medium",
  limit_raised: "medium",
  insecure_url: "medium",
  new_host: "medium",
  unclassified: "low",
} satisfies Record<string, RiskSeverity>;

export type RiskCode = keyof typeof USUAL_SEVERITIES;
export const RISK_CODES = Object.keys(USUAL_SEVERITIES) as [RiskCode, ...RiskCode[]];

export const TRAFFIC_DAYS = 7;
/** So many are shown. Policies see them all. */
export const MAX_RISKS = 100;

/** The production requests that a change would have touched. */
export type Traffic = { requests: number; callers: number; days: number };

/** The message is one sentence. It may name a host, a list item or a setting's value, all from the sealed text. */
export type Risk = { code: RiskCode; severity: RiskSeverity; path: string; message: string; traffic?: Traffic };

/** Stored risks may lack a severity, as do those that their rule has just found. */
export type UngradedRisk = Omit<Risk, "severity"> & Partial<Pick<Risk, "severity">>;

export function graded(risk: UngradedRisk): Risk {
  return { ...risk, severity: risk.severity ?? USUAL_SEVERITIES[risk.code] };
}

export function parseRisks(stored: string): Risk[] {
  return (JSON.parse(stored) as UngradedRisk[]).map(graded);
}

export function sortBySeverity(risks: Risk[]): Risk[] {
  const rank = ({ severity, code }: Risk): number =>
    RISK_SEVERITIES.indexOf(severity) * RISK_CODES.length + RISK_CODES.indexOf(code);
  return risks.toSorted((one, other) => rank(one) - rank(other));
}

export function isHigh({ severity }: Risk): boolean {
  return severity === "high";
}

/** For an event, which holds neither the values that a risk's sentence names nor anything that only the logs tell. */
export function riskCodes(risks: Risk[]): RiskCode[] {
  return [...new Set(risks.map(({ code }) => code))].filter((code) => code !== "limit_below_traffic");
}
