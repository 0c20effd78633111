import type pg from "pg";

/** A setting's name, and its value as a quoted literal. */
type Setting = readonly [name: string, literal: string];

/** What pg has and its types describe differently. */
type Wire = {
  query: (text: string) => void;
  parse: (statement: { text: string }) => void;
  bind: () => void;
  execute: () => void;
  emit: (event: string, message: unknown) => boolean;
};

/** Postgres refuses these inside a transaction, and so after another statement in one message. */
const RUNS_ALONE =
  /^\s*(?:VACUUM|REINDEX|ALTER SYSTEM|(?:CREATE|DROP) (?:DATABASE|(?:UNIQUE )?INDEX CONCURRENTLY)|ALTER TABLE .+ CONCURRENTLY)\b/i;

/** The next transaction may run on a backend that has never seen the name. */
function dropStatementNames(client: pg.Client): void {
  const query = client.query.bind(client) as (config: unknown, ...rest: unknown[]) => unknown;
  client.query = ((config: pg.QueryConfig, ...rest: unknown[]) =>
    query(config.name ? { ...config, name: undefined } : config, ...rest)) as typeof client.query;
}

/**
 * Sends the settings ahead of each transaction's first statement, in the same write, so that they cost no round trip. A
 * statement on its own is a transaction too. Their completions are taken out of the answer before pg sees it.
 */
function setInEachTransaction(client: pg.Client, settings: Setting[]): void {
  const wire = client.connection as unknown as Wire;
  const [query, parse, emit] = [wire.query.bind(wire), wire.parse.bind(wire), wire.emit.bind(wire)];
  // SET takes no snapshot, so a transaction can still choose its isolation after it.
  const asText = settings.map(([name, literal]) => `SET LOCAL ${name} = ${literal}; `).join("");
  // Ahead of a statement with parameters, SET LOCAL would put a warning in Postgres's log. This returns no row.
  const asCall = `SELECT WHERE ${settings.map(([name, literal]) => `set_config('${name}', ${literal}, true)`).join(" || ")} IS NULL`;
  const isIdle = (): boolean => client.getTransactionStatus() === "I";
  let ownCompletions = 0;
  wire.query = (text) => {
    if (!isIdle() || RUNS_ALONE.test(text)) return query(text);
    ownCompletions = settings.length;
    query(asText + text);
  };
  wire.parse = (statement) => {
    if (isIdle()) {
      ownCompletions = 1;
      parse({ text: asCall });
      wire.bind();
      wire.execute();
    }
    parse(statement);
  };
  wire.emit = (event, message) => {
    if (event === "readyForQuery") ownCompletions = 0;
    if (event !== "commandComplete" || ownCompletions === 0) return emit(event, message);
    ownCompletions -= 1;
    return true;
  };
}

const adapted = new WeakSet<pg.ClientBase>();

export function isPooled(client: pg.ClientBase): boolean {
  return adapted.has(client);
}

/** Behind a pooler in transaction mode, a connection can keep nothing from one transaction to the next. */
export function adaptToPooler(client: pg.Client, settings: Setting[]): void {
  adapted.add(client);
  dropStatementNames(client);
  setInEachTransaction(client, settings);
}
