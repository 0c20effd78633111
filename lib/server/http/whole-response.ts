import type { ServerResponse } from "node:http";

/**
 * An answer whose text is all there. An ordinary Response wraps it in a web stream, which takes longer to make, read and
 * collect than the rest of sending. Gatebook's own router writes `whole`, and any other reader gets a stream on asking.
 */
export class WholeResponse extends Response {
  #ordinary: Response | undefined;

  constructor(
    readonly whole: string,
    init: ResponseInit,
  ) {
    super(null, init);
  }

  #asOrdinary(): Response {
    return (this.#ordinary ??= new Response(this.whole, this));
  }

  override get body(): Response["body"] {
    return this.#asOrdinary().body;
  }

  override clone(): Response {
    return new Response(this.whole, this);
  }

  override arrayBuffer(): Promise<ArrayBuffer> {
    return this.#asOrdinary().arrayBuffer();
  }

  override blob(): Promise<Blob> {
    return this.#asOrdinary().blob();
  }

  override json(): Promise<unknown> {
    return this.#asOrdinary().json();
  }

  override text(): Promise<string> {
    return this.#asOrdinary().text();
  }
}

export function sendWhole({ status, headers, whole }: WholeResponse, response: ServerResponse): void {
  const length = Buffer.byteLength(whole);
  response.writeHead(status, { ...Object.fromEntries(headers), "content-length": length }).end(whole);
}
