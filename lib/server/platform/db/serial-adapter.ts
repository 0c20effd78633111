import { PrismaPg } from "@prisma/adapter-pg";
import type pg from "pg";
import { findBorrower } from "./borrow-connection";
import { withinLimit } from "./commit-limit";

type Adapter = Awaited<ReturnType<PrismaPg["connect"]>>;
type AdapterTransaction = Awaited<ReturnType<Adapter["startTransaction"]>>;

function limitCommit(tx: AdapterTransaction, limitMs: number): AdapterTransaction {
  const execute = tx.executeRaw.bind(tx);
  const { client } = tx as unknown as { client: pg.Client };
  tx.executeRaw = (query) => (query.sql === "COMMIT" ? withinLimit(client, execute(query), limitMs) : execute(query));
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
  const execute = tx.executeRaw.bind(tx);
  const { client } = tx as unknown as { client: pg.ClientBase };
  const executeOrLend: typeof execute = (query) => findBorrower(query.sql)?.(client).then(() => 0) ?? execute(query);
  return Object.assign(tx, { queryRaw: inTurn(tx.queryRaw.bind(tx)), executeRaw: inTurn(executeOrLend) });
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
