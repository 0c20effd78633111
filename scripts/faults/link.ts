import { once } from "node:events";
import net from "node:net";

type State = "open" | "frozen" | "refusing";

/** The way from the servers to Postgres, which can be cut, frozen, or led to another server. */
export type Link = {
  url: string;
  cut: () => void;
  set: (state: State) => void;
  moveTo: (databaseUrl: string) => void;
  close: () => void;
};

export async function linkTo(databaseUrl: string): Promise<Link> {
  const address = new URL(databaseUrl);
  let port = Number(address.port);
  const sockets = new Set<net.Socket>();
  let state: State = "open";
  const server = net.createServer({ noDelay: true }, (near) => {
    if (state === "refusing") return void near.destroy();
    const far = net.connect({ port, host: "127.0.0.1", noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ] as const) {
      sockets.add(from);
      from.on("data", (chunk) => to.write(chunk)).on("error", () => undefined);
      from.on("close", () => sockets.delete(from) && to.destroy());
      if (state === "frozen") from.pause();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  address.port = String((server.address() as net.AddressInfo).port);
  function set(next: State): void {
    state = next;
    for (const socket of sockets) socket[state === "frozen" ? "pause" : "resume"]();
  }
  return {
    url: address.href,
    cut: () => sockets.forEach((socket) => socket.destroy()),
    set,
    moveTo: (next) => void (port = Number(new URL(next).port)),
    close: () => server.close(),
  };
}
