import protobuf from "protobufjs";

export const PROTOBUF = "application/x-protobuf";

const { root } = protobuf.parse(`syntax = "proto3"; message Status { int32 code = 1; string message = 2; }`);

export function isProtobuf(request: Request | undefined): boolean {
  return request?.headers.get("content-type")?.toLowerCase().includes("protobuf") ?? false;
}

/** OTLP's errors are a google.rpc.Status, in the encoding of the request. */
export function encodeRpcStatus(status: object): Uint8Array<ArrayBuffer> {
  return new Uint8Array(root.lookupType("Status").encode(status).finish());
}
