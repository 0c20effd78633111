import { AsyncLocalStorage } from "node:async_hooks";
import { setMaxListeners } from "node:events";
import pg from "pg";

/** A request to cancel is lost if it overtakes its statement. */
const REPEAT_MS = 500;
const CANCEL_TIMEOUT_MS = 5000;

const callerLeft = new AsyncLocalStorage<AbortSignal>();

/**
 * Once `left` aborts, the statements that `work` sends outside a transaction are cancelled or never sent. A transaction
 * always runs to its end. It is for work that only reads, and whose results no other caller waits for.
 */
export function whileCallerWaits<Result>(left: AbortSignal, work: () => Result): Result {
  // Each running statement listens, and past ten Node would print a warning.
  setMaxListeners(0, left);
  return callerLeft.run(left, work);
}

/** For a read that goes somewhere other than Postgres. */
export function callerSignal(): AbortSignal | undefined {
  return callerLeft.getStore();
}

/** A failure is then no fault, and nobody is there to hear of it. */
export function hasCallerLeft(): boolean {
  return callerLeft.getStore()?.aborted ?? false;
}

/** What pg has and its types leave out. */
type Backend = pg.Client & { processID: number; secretKey: number; sslNegotiation?: string };
type CancelConnection = pg.Connection & {
  connect: (portOrPath: number | string, host?: string) => void;
  requestSsl: () => void;
  cancel: (processID: number, secretKey: number) => void;
};

/** The protocol's own request needs no free connection, and a pooler passes it on to the right backend. */
function requestCancel({ host, port, ssl, sslNegotiation, processID, secretKey }: Backend): void {
  const connection = new pg.Connection({ ssl, sslNegotiation } as pg.ConnectionConfig) as CancelConnection;
  connection.on("error", () => undefined);
  if (ssl && sslNegotiation !== "direct") connection.once("connect", () => connection.requestSsl());
  connection.once(ssl ? "sslconnect" : "connect", () => connection.cancel(processID, secretKey));
  if (host.startsWith("/")) connection.connect(`${host}/.s.PGSQL.${port}`);
  else connection.connect(port, host);
  setTimeout(() => connection.stream.destroy(), CANCEL_TIMEOUT_MS).unref();
}

/** Lends a connection for one statement, which is cancelled if its caller leaves. */
export async function runCancellable<Result>(
  pool: pg.Pool,
  statement: (client: pg.PoolClient) => Promise<Result>,
): Promise<Result> {
  const left = callerLeft.getStore();
  const client = await pool.connect();
  if (left?.aborted) {
    client.release();
    throw new Error("The caller has left");
  }
  let repeating: NodeJS.Timeout | undefined;
  function cancel(): void {
    requestCancel(client as unknown as Backend);
    repeating = setTimeout(cancel, REPEAT_MS);
  }
  left?.addEventListener("abort", cancel);
  let isReusable = false;
  try {
    const result = await statement(client);
    // A request that is still on its way would hit the connection's next user.
    isReusable = repeating === undefined;
    return result;
  } finally {
    left?.removeEventListener("abort", cancel);
    clearTimeout(repeating);
    client.release(!isReusable);
  }
}

/** Prisma sends every statement outside a transaction through the pool's `query`. */
export function cancelAbandonedQueries(pool: pg.Pool): void {
  const plain = pool.query.bind(pool);
  pool.query = ((config: pg.QueryConfig, values?: unknown[]) =>
    callerLeft.getStore()
      ? runCancellable(pool, (client) => client.query(config, values))
      : plain(config, values)) as typeof plain;
}
