// Answers ClickHouse's HTTP protocol from chDB, which is the real engine as a library and cannot listen by itself.
// Run it with chDB's install folder, a data folder and a port. It prints its address, and ends when its input does.
import http from "node:http";
import { createRequire } from "node:module";
import path from "node:path";
import { buffer } from "node:stream/consumers";

const [installed = "", folder = "", port = "0"] = process.argv.slice(2);
const { Session } = createRequire(path.join(installed, "package.json"))("chdb");

const LOGIN = `Basic ${Buffer.from("sample:sample-password").toString("base64")}`;
/** These belong to the protocol, and are no settings. */
const NOT_SETTINGS = ["query", "query_id", "database", "default_format", "wait_end_of_query"];
/** What a server of an earlier year does unless it is told otherwise. */
const OLDER_DEFAULTS = { precise_float_parsing: "0", output_format_json_quote_64bit_integers: "1" };

// The engine stops with its last session.
const keeper = new Session(folder);

/** @param {string} text */
const quoted = (text) => `'${text.replace(/[\\']/g, "\\$&").replaceAll("\0", "\\0")}'`;

/**
 * @param {http.IncomingMessage} request
 * @returns {Promise<Uint8Array>}
 */
async function answer(request) {
  const fields = new Map([
    ...Object.entries(OLDER_DEFAULTS),
    ...new URL(request.url ?? "", "http://front").searchParams,
  ]);
  const type = request.headers["content-type"] ?? "";
  const bytes = await buffer(request);
  if (request.headers.authorization !== LOGIN)
    throw new Error("Code: 516. DB::Exception: Authentication failed. (AUTHENTICATION_FAILED)");
  const isForm = type.startsWith("multipart/");
  if (isForm)
    for (const [name, value] of await new Response(bytes, { headers: { "content-type": type } }).formData())
      fields.set(name, String(value));
  const text = [fields.get("query"), isForm ? "" : bytes.toString()].filter(Boolean).join("\n");
  const settings = [...fields].filter(([name]) => !NOT_SETTINGS.includes(name));
  const session = new Session(folder);
  try {
    // The engine itself reads `param_…`, as a server does.
    await session.queryAsync(`SET max_query_size = ${2 ** 26}`);
    await session.queryAsync(`SET ${settings.map(([name, value]) => `${name} = ${quoted(value)}`).join(", ")}`);
    return (await session.queryAsync(text, { format: fields.get("default_format") ?? "TabSeparated" })).bytes();
  } finally {
    session.close();
  }
}

const server = http.createServer({ keepAliveTimeout: 30_000 }, (request, response) => {
  answer(request).then(
    (bytes) => response.end(bytes),
    (/** @type {Error} */ error) => response.writeHead(500).end(error.message),
  );
});
server.listen(Number(port), "127.0.0.1", () => {
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`http://sample:sample-password@127.0.0.1:${address.port}`);
});
process.stdin.resume().on("end", () => {
  keeper.close();
  process.exit();
});
