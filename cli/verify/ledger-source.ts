import { connect, hasToken } from "@/cli/client/connection";
import { followVerification, type Progress, type Verdict } from "@/lib/client/verification";
import { getConsistencyProof, runVerification } from "@/lib/contracts/ledgers";

/** One tenant's ledgers, wherever they are. */
export type LedgerSource = {
  tenant?: { id: string; name: string };
  verify: (onProgress: (progress: Progress) => void) => Promise<Verdict>;
  consistencyProof: (ledger: string, sizes: { from: number; to: number }) => Promise<{ hashes: string[] }>;
};

/** Opens the database on this machine, if there is one. It is passed in, so that the client commands hold no server code. */
export type LocalLedgers = <Result>(work: (sources: LedgerSource[]) => Promise<Result>) => Promise<Result | undefined>;

function remoteSource(): LedgerSource {
  const server = connect();
  return {
    // It takes as long as the ledger is.
    verify: async (onProgress) =>
      followVerification(await server.send(runVerification, {}, { signal: new AbortController().signal }), onProgress),
    consistencyProof: (name, query) => server.call(getConsistencyProof, { params: { name }, query }),
  };
}

/** With a token, that token's tenant through the API. Without one, every tenant in the database on this machine. */
export async function withLedgerSources<Result>(
  local: LocalLedgers,
  work: (sources: LedgerSource[]) => Promise<Result>,
): Promise<Result> {
  return (hasToken() ? undefined : await local(work)) ?? work([remoteSource()]);
}
