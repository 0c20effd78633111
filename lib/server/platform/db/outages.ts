import { errorCode } from "@/lib/server/platform/log";
import { UNCONFIRMED_MESSAGE } from "./commit-limit";
import { STANDBY_MESSAGE } from "./session";

/** Why the database did not take work that it may well take later. */
export type Outage = "locked" | "busy" | "slow" | "unconfirmed" | "readOnly" | "away";

const BY_CODE: [Outage, RegExp][] = [
  ["locked", /^55P03$/],
  ["busy", /^(?:P2024|53300)$/],
  ["readOnly", /^25006$/],
  [
    "away",
    /^(?:DatabaseNotReachable|ConnectionClosed|SocketTimeout|ECONN\w+|ETIMEDOUT|EPIPE|ENOTFOUND|EAI_AGAIN|E(?:HOST|NET)UNREACH|57P0\d|08\w{3})$/,
  ],
];

const BY_MESSAGE: [Outage, RegExp][] = [
  ["busy", /timeout exceeded when trying to connect|Unable to start a transaction|Query read timeout/],
  ["slow", /on an expired transaction/],
  ["unconfirmed", new RegExp(UNCONFIRMED_MESSAGE)],
  ["readOnly", new RegExp(STANDBY_MESSAGE)],
  ["away", /Connection terminated|not queryable|Can't reach database|database system is|terminating connection/],
];

export function outageOf(error: unknown): Outage | undefined {
  if (!(error instanceof Error)) return undefined;
  const code = errorCode(error) ?? "";
  return (BY_CODE.find(([, sign]) => sign.test(code)) ?? BY_MESSAGE.find(([, sign]) => sign.test(error.message)))?.[0];
}
