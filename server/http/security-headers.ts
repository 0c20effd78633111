import { randomBytes } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";

const FIXED_HEADERS = {
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  // Invitation and set-up links carry their token in the address.
  "referrer-policy": "same-origin",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "permissions-policy": "camera=(), microphone=(), geolocation=(), payment=(), usb=()",
};

/** Hot reload evaluates code and injects styles, so development has a looser policy. */
function contentPolicy(nonce: string, isDev: boolean): string {
  return [
    "default-src 'self'",
    `script-src 'nonce-${nonce}' 'strict-dynamic'${isDev ? " 'unsafe-eval'" : ""}`,
    `style-src 'self' ${isDev ? "'unsafe-inline'" : `'nonce-${nonce}'`}`,
    "img-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join("; ");
}

export function setSecurityHeaders(
  request: IncomingMessage,
  response: ServerResponse,
  { isHttps, isDev }: { isHttps: boolean; isDev: boolean },
): void {
  const nonce = randomBytes(16).toString("base64");
  const policy = contentPolicy(nonce, isDev);
  // Next takes the nonce for its own scripts from the request's copy of the policy.
  request.headers["content-security-policy"] = policy;
  response.setHeaders(new Map(Object.entries({ ...FIXED_HEADERS, "content-security-policy": policy })));
  if (isHttps) response.setHeader("strict-transport-security", "max-age=31536000");
}
