import { can } from "@/lib/domain/access/permissions";
import type { Principal } from "@/lib/domain/access/principal";
import { MAX_RISKS, type Risk, type Traffic } from "./risk";

const counted = (count: number, noun: string): string =>
  `${count === 0 ? "no" : count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function served({ requests, callers, days }: Traffic): string {
  const from = callers > 0 ? ` from ${counted(callers, "caller")}` : "";
  return `which served ${counted(requests, "request")}${from} in the last ${days} days.`;
}

/** Risks as one reader may see them. Counts are put into a sentence only here, for those who may read the logs. */
export function visibleRisks(all: Risk[], reader: Principal): Risk[] {
  const risks = all.slice(0, MAX_RISKS);
  if (!can(reader, "logs.read"))
    return risks.filter(({ code }) => code !== "limit_below_traffic").map(({ traffic, ...risk }) => risk);
  return risks.map((risk) =>
    risk.traffic && risk.code !== "limit_below_traffic"
      ? { ...risk, message: `${risk.message}, ${served(risk.traffic)}` }
      : risk,
  );
}
