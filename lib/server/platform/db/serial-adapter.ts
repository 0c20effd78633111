import { PrismaPg } from "@prisma/adapter-pg";
import type { ClientBase } from "pg";
import { runCopyIn } from "./copy-in";

type Adapter = Awaited<ReturnType<PrismaPg["connect"]>>;
type AdapterTransaction = Awaited<ReturnType<Adapter["startTransaction"]>>;

function takeTurns(tx: AdapterTransaction): AdapterTransaction {
  let last: Promise<unknown> = Promise.resolve();
  function inTurn<Query, Result>(send: (query: Query) => Promise<Result>): (query: Query) => Promise<Result> {
    return (query) => {
      const result = last.then(() => send(query));
      last = result.catch(() => undefined);
      return result;
    };
  }
  const [{ client }, execute] = [tx as unknown as { client: ClientBase }, tx.executeRaw.bind(tx)];
  const executeRaw: typeof execute = (query) => runCopyIn(client, query.sql) ?? execute(query);
  return Object.assign(tx, { queryRaw: inTurn(tx.queryRaw.bind(tx)), executeRaw: inTurn(executeRaw) });
}

/**
 * Prisma loads the relations of an `include` all at once. In a transaction they share one connection, and pg is ending its
 * support for a statement that is sent while another runs.
 */
export class SerialAdapter extends PrismaPg {
  override async connect(): Promise<Adapter> {
    const adapter = await super.connect();
    const start = adapter.startTransaction.bind(adapter);
    adapter.startTransaction = async (isolation) => takeTurns(await start(isolation));
    return adapter;
  }
}
