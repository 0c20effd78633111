// A gateway for tests: `sample-gateway.mjs FILE PORT`. It reads its file once, crashes on the word "crash" while quoting it, and
// otherwise answers every request with the file.
import { existsSync, readFileSync } from "node:fs";
import http from "node:http";

const [file, port] = process.argv.slice(2);
const config = readFileSync(file, "utf8");
if (config.includes("crash") && !existsSync(`${file}.mended`)) throw new Error(config);
http.createServer((_request, response) => response.end(config)).listen(Number(port), "127.0.0.1");
