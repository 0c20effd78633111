import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { Client } from "./client";

export type Balancer = { url: string; close: () => void };

/** Round robin. It tries the next replica only when one gives no answer, so a replica's error reaches the caller. */
export async function startBalancer(urls: string[]): Promise<Balancer> {
  let turn = 0;
  async function pass(request: http.IncomingMessage, response: http.ServerResponse): Promise<void> {
    const [first, body] = [turn++ % urls.length, await buffer(request)];
    for (const url of [...urls.slice(first), ...urls.slice(0, first)]) {
      const answer = await new Client(url)
        .open(request.method ?? "GET", request.url ?? "/", body, request.headers as Record<string, string>)
        .then(async (sent) => ({ sent, bytes: await buffer(sent) }))
        .catch(() => undefined);
      if (answer) return void response.writeHead(answer.sent.statusCode ?? 502, answer.sent.headers).end(answer.bytes);
    }
    response.writeHead(502).end();
  }
  const server = http.createServer(
    { keepAliveTimeout: 65_000 },
    (request, response) => void pass(request, response).catch(() => response.destroy()),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
