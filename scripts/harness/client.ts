import { once } from "node:events";
import http from "node:http";
import { buildUrl, type AnyInput, type Input } from "@/lib/client/api";
import type { Endpoint, ResponseOf } from "@/lib/contracts/endpoint";

export type Answer = { status: number; headers: http.IncomingHttpHeaders; text: string };
type Headers = Record<string, string>;

// The load shares its cores with the server, and fetch costs several times what this does.
const agent = new http.Agent({ keepAlive: true, maxFreeSockets: 2000 });

export class Client {
  constructor(
    readonly url: string,
    readonly headers: Headers = {},
  ) {}

  at(url = this.url): Client {
    return new Client(url, this.headers);
  }

  as(token: string): Client {
    return new Client(this.url, { authorization: `Bearer ${token}` });
  }

  async open(method: string, path: string, body?: string | Buffer, headers?: Headers): Promise<http.IncomingMessage> {
    const request = http.request(this.url + path, {
      method,
      agent,
      headers: { "content-type": "application/json", ...this.headers, ...headers },
    });
    // An error after the answer has begun also ends its stream, which is where it is handled.
    request.on("error", () => undefined).end(body);
    return ((await once(request, "response")) as [http.IncomingMessage])[0];
  }

  async send(method: string, path: string, body?: string | Buffer, headers?: Headers): Promise<Answer> {
    const response = await this.open(method, path, body, headers);
    let text = "";
    await once(
      response.setEncoding("utf8").on("data", (chunk: string) => (text += chunk)),
      "end",
    );
    return { status: response.statusCode ?? 0, headers: response.headers, text };
  }

  /** Throws unless the call succeeds, so that no failure is counted as work. */
  async json<Body>(method: string, path: string, body?: unknown): Promise<Body> {
    const { status, text } = await this.send(method, path, Buffer.isBuffer(body) ? body : JSON.stringify(body));
    if (status >= 300)
      throw Object.assign(new Error(`${method} ${path} answered ${status}: ${text.slice(0, 300)}`), { status });
    return (text ? JSON.parse(text) : undefined) as Body;
  }

  call<E extends Endpoint>(endpoint: E, input: Input<E>): Promise<ResponseOf<E>> {
    return this.json(endpoint.method, buildUrl(endpoint, input), (input as AnyInput).body);
  }
}

/** Reads a stream to its end without keeping it. */
export async function countLines(stream: NodeJS.ReadableStream): Promise<{ lines: number; lastLine: string }> {
  let [lines, tail]: [number, Buffer[]] = [0, []];
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    for (let at = chunk.indexOf(10); at !== -1; at = chunk.indexOf(10, at + 1)) lines += 1;
    tail = [...tail.slice(-1), chunk];
  }
  return { lines, lastLine: Buffer.concat(tail).toString().trimEnd().split("\n").at(-1) ?? "" };
}

/** Runs `work` for each number below `count`, on so many lanes at once. */
export async function inLanes(
  lanes: number,
  count: number,
  work: (index: number, lane: number) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  await Promise.all(
    Array.from({ length: lanes }, async (_, lane) => {
      while (next < count) await work(next++, lane);
    }),
  );
}
