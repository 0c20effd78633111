import { subDays } from "date-fns";
import { findVersion } from "@/lib/server/configs/version-record";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import { ingest } from "@/lib/server/request-logs/ingest";
import { fromNative } from "@/lib/server/request-logs/prepare/prepare-rows";
import { asGateway } from "./gateways";
import type { Stage } from "./stage";

const [DAYS, REQUESTS] = [7, 1200];
const EXCHANGES = [
  {
    question: "Which sample boots suit a wet hike?",
    answer: "The sample catalogue has three waterproof pairs. The lightest weighs 410 g.",
  },
  { question: "Find a sample lamp under $40.", answer: "There are two: a desk lamp at $29, and a clip lamp at $18." },
  { question: "Is the sample kettle in stock?", answer: "Yes, in both colours." },
];

/** The same on every installation. */
const seededRandom = (index: number, what: string): number =>
  parseInt(sha256(`${what} ${index}`).slice(0, 8), 16) / 2 ** 32;

function sampleRequest(index: number, time: Date, isUnderBadVersion: boolean): object {
  const { question, answer } = EXCHANGES[index % EXCHANGES.length] ?? {};
  const hasFailed = seededRandom(index, "error") < (isUnderBadVersion ? 0.22 : 0.01);
  const isBlocked = !hasFailed && seededRandom(index, "block") < 0.03;
  const isServed = !hasFailed && !isBlocked;
  const input = 80 + Math.floor(seededRandom(index, "input") * 400);
  const output = isServed ? 20 + Math.floor(seededRandom(index, "output") * 200) : 0;
  const outcome = hasFailed
    ? {
        status_code: 429,
        error_type: "RateLimitError",
        error_message: "The provider's rate limit was hit, and no retry was left.",
      }
    : { status_code: isBlocked ? 446 : 200, error_message: isBlocked ? "The prompt matched a guardrail." : null };
  return {
    request: {
      id: `sample-${index}`,
      timestamp: time.toISOString(),
      endpoint: "/v1/chat/completions",
      provider: "openai",
      model: index % 4 ? "gpt-4.1-mini" : "gpt-4.1",
      ...outcome,
    },
    tokens: { request: input, response: output },
    latency_ms: { total: Math.round(250 + output * 6 + seededRandom(index, "latency") * 300) },
    guardrails: { is_blocked: isBlocked },
    payload: {
      request_text: [
        { role: "system", content: "You search a sample shop." },
        { role: "user", content: question },
      ],
      response_text: isServed ? { role: "assistant", content: answer } : null,
    },
    metadata: { extra_data: { plan: index % 5 ? "free" : "paid" } },
    cost_usd: isServed ? (input * 2 + output * 8) / 1e6 : null,
  };
}

/** A week of requests, busier by day, of which a fifth fail since the live version. */
export async function addTraffic(stage: Stage, name: string): Promise<void> {
  const ctx = await asGateway(stage, name, "logs:write");
  const app = await stage.app(name);
  const badSince = Date.parse((await findVersion(ctx.db, app.id, app.liveVersion)).created_at);
  stage.clock.daysAgo(0);
  const [start, end] = [subDays(ctx.now(), DAYS).getTime(), ctx.now().getTime()];
  const rows = Array.from({ length: REQUESTS }, (_, index) => {
    const share = (index + seededRandom(index, "time")) / REQUESTS;
    const time = start + (end - start) * (share + Math.sin(share * DAYS * 2 * Math.PI) / (DAYS * 12));
    return sampleRequest(index, new Date(time), time >= badSince);
  });
  await ingest(ctx, rows, fromNative);
}
