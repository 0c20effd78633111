import { PrismaPg } from "@prisma/adapter-pg";
import type pg from "pg";

type Adapter = Awaited<ReturnType<PrismaPg["connect"]>>;
type AdapterTransaction = Awaited<ReturnType<Adapter["startTransaction"]>>;

export const UNCONFIRMED_MESSAGE = "The database did not confirm a commit";

/** While a synchronous standby is missing, a commit waits for ever, and so would every save that queues behind it. */
function limitCommit(tx: AdapterTransaction, limitMs: number): AdapterTransaction {
  const execute = tx.executeRaw.bind(tx);
  const { client } = tx as unknown as { client: pg.Client };
  // A request to cancel would not do: Postgres would then report success for what only it has.
  const hangUp = (): void => void client.connection.stream.destroy(new Error(UNCONFIRMED_MESSAGE));
  tx.executeRaw = (query) => {
    if (query.sql !== "COMMIT") return execute(query);
    const limit = setTimeout(hangUp, limitMs);
    return execute(query).finally(() => clearTimeout(limit));
  };
  return tx;
}

function takeTurns(tx: AdapterTransaction): AdapterTransaction {
  let last: Promise<unknown> = Promise.resolve();
  function inTurn<Query, Result>(send: (query: Query) => Promise<Result>): (query: Query) => Promise<Result> {
    return (query) => {
      const result = last.then(() => send(query));
      last = result.catch(() => undefined);
      return result;
    };
  }
  return Object.assign(tx, { queryRaw: inTurn(tx.queryRaw.bind(tx)), executeRaw: inTurn(tx.executeRaw.bind(tx)) });
}

/**
 * Prisma loads the relations of an `include` all at once. In a transaction they share one connection, and pg is ending its
 * support for a statement that is sent while another runs.
 */
export class SerialAdapter extends PrismaPg {
  constructor(
    pool: pg.Pool,
    options: ConstructorParameters<typeof PrismaPg>[1],
    private readonly commitLimitMs: number,
  ) {
    super(pool, options);
  }

  override async connect(): Promise<Adapter> {
    const adapter = await super.connect();
    const start = adapter.startTransaction.bind(adapter);
    adapter.startTransaction = async (isolation) => takeTurns(limitCommit(await start(isolation), this.commitLimitMs));
    return adapter;
  }
}
