import { once } from "node:events";
import http from "node:http";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";

/** A webhook receiver on loopback. It drops every connection while `isDown`, answers nothing while `isHanging`, and redirects calls to /moved. */
export async function startReceiver() {
  const receiver = { calls: [], isDown: false };
  const server = http.createServer(async (request, response) => {
    if (receiver.isDown) return request.socket.destroy();
    receiver.calls.push({ path: request.url, headers: request.headers, body: await text(request) });
    if (receiver.isHanging) return;
    response.writeHead(request.url === "/moved" ? 307 : 204, { location: "/elsewhere" }).end();
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return Object.assign(receiver, { port: server.address().port, close: () => server.close() });
}

export async function startMailServer() {
  const mails = [];
  const smtp = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    disabledCommands: ["STARTTLS"],
    async onData(stream, { envelope }, done) {
      mails.push({ to: envelope.rcptTo.map(({ address }) => address).join(), source: await text(stream) });
      done();
    },
  });
  await once(smtp.listen(0, "127.0.0.1").unref(), "listening");
  return { mails, url: `smtp://127.0.0.1:${smtp.server.address().port}`, close: () => smtp.close() };
}
