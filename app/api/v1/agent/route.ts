import { getAgent } from "@/lib/contracts/endpoints";
import { route } from "@/lib/server/http/route";
import { serveAgent } from "@/lib/server/http/serve-agent";

export const GET = route(getAgent, ({ request }) => serveAgent(request));
