import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { runtime } from "@/lib/server/platform/runtime";

type Agent = { content: Blob; sha256: string };

/** Anyone may ask for it, so it is read and hashed once, and all answers share one copy. */
let agent: Agent | undefined;

function readAgent(): Agent {
  const bytes = readFileSync(runtime().agentFile);
  return { content: new Blob([bytes]), sha256: createHash("sha256").update(bytes).digest("hex") };
}

export function serveAgent(request: Request): Response {
  const { content, sha256 } = (agent ??= readAgent());
  const identity = { etag: `"${sha256}"`, "x-gatebook-sha256": sha256 };
  if (request.headers.get("if-none-match")?.includes(identity.etag))
    return new Response(null, { status: 304, headers: identity });
  return new Response(content, {
    headers: {
      ...identity,
      "content-type": "text/javascript; charset=utf-8",
      "content-length": String(content.size),
      "content-disposition": 'attachment; filename="gatebook.mjs"',
    },
  });
}
