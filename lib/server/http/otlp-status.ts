import protobuf from "protobufjs/light.js";
import { STATUS_BY_CODE, type Refusal } from "@/lib/domain/errors";

export const PROTOBUF = "application/x-protobuf";

/** google.rpc.Code for each HTTP status. The rest are INTERNAL. */
const RPC_CODES: Partial<Record<number, number>> = { 400: 3, 401: 16, 403: 7, 404: 5, 409: 9, 413: 8, 429: 8, 503: 14 };
const INTERNAL = 13;

const statusType = protobuf.Type.fromJSON("Status", {
  fields: { code: { type: "int32", id: 1 }, message: { type: "string", id: 2 } },
});

export function isProtobuf(request: Request | undefined): boolean {
  return request?.headers.get("content-type")?.toLowerCase().includes("protobuf") ?? false;
}

/** OTLP's errors are a google.rpc.Status, in the encoding of the request. */
export function rpcStatus({ code, message }: Refusal): object {
  return { code: RPC_CODES[STATUS_BY_CODE[code]] ?? INTERNAL, message };
}

export function encodeRpcStatus(refusal: Refusal): Uint8Array<ArrayBuffer> {
  return new Uint8Array(statusType.encode(rpcStatus(refusal)).finish());
}
