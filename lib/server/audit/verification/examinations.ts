import { examineEvents } from "./examine-events";
import { examineRequests } from "./examine-requests";

/** The work of a verification that grows with a ledger. Each takes and returns plain data, and touches no database. */
export const EXAMINATIONS = { examineEvents, examineRequests };

export type Examination = keyof typeof EXAMINATIONS;
export type ExaminationCall = { name: Examination; input: unknown };

export function examine({ name, input }: ExaminationCall): unknown {
  return (EXAMINATIONS[name] as (input: unknown) => unknown)(input);
}
