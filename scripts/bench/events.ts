import { countEvents, listAuditLogs, listEvents } from "@/lib/contracts/events";
import { countLines, type Client } from "@/scripts/harness/client";
import { addKey } from "@/scripts/harness/samples";
import { expectCount, inTurns, medianTime, timeWork, perSecond, type Result } from "./measure";
import { RARE_WORD, seedEvents, seedPeerEvents } from "./seed-events";
import type { Bench, Work } from "./site";

const PEER_PAGE = 1000;
/** What the first release took to count a common word in a million events, on two cores. */
const RELEASE_COUNT_MS = 2000;
/** Each is in a third or more of the events. No count is remembered for a word that has not been asked for. */
const COMMON_WORDS = ["reported", "delivered", "gatebook-bench", "app.updated", "example.com"];

const peerSearch = (admin: Client, query: string): Promise<{ events: unknown[]; total: number }> =>
  admin.json("GET", `/api/admin/search/events?${query}`);

/** The export has no limit, so it is asked for the period that the newest events span. Unleash pages through its newest. */
async function exportTurns(
  { site, peer, scale }: Bench,
  reader: Client,
): Promise<[() => Promise<number>, () => Promise<number>]> {
  const count = 100_000 * scale;
  const oldest = await site.acting.db.auditEvent.findFirstOrThrow({ orderBy: { sequence: "desc" }, skip: count - 1 });
  async function ours(): Promise<number> {
    const response = await reader.open(
      "GET",
      `/api/audit-logs/export?format=jsonl&start_date=${oldest.eventTime.toISOString()}`,
    );
    return expectCount(
      "Exported events",
      (await countLines(response)).lines,
      Number(response.headers["x-total-count"]),
    );
  }
  async function theirs(): Promise<number> {
    let read = 0;
    while (read < count) {
      const response = await peer.admin.open("GET", `/api/admin/search/events?limit=${PEER_PAGE}&offset=${read}`);
      expectCount("Unleash's status", response.statusCode ?? 0, 200);
      await countLines(response);
      read += PEER_PAGE;
    }
    return read;
  }
  return [() => perSecond(ours), () => perSecond(theirs)];
}

/** Both calls of the console's page: the list with its total, and the chart. */
async function countResult({ site: { admin }, scale }: Bench): Promise<Result> {
  const ours: number[] = [];
  for (const search of COMMON_WORDS) {
    const query = { search, estimate: "true" } as const;
    const start = performance.now();
    const [{ total }] = await Promise.all([admin.call(listEvents, { query }), admin.call(countEvents, { query })]);
    ours.push(performance.now() - start);
    const exact = (await admin.call(listEvents, { query: { search, limit: 1 } })).total;
    if (exact < 300_000 * scale || Math.abs(total / exact - 1) > 0.1)
      throw new Error(`${search} was estimated at ${total}, and is in ${exact} events.`);
  }
  return {
    work: "First count of a common word, as the console's estimate",
    unit: "ms",
    ours,
    against: "the first release",
    theirs: [RELEASE_COUNT_MS * scale],
    target: { kind: "faster", ratio: 10 },
  };
}

export const events: Work = {
  name: "events",
  async seed({ site, peer, scale }) {
    await Promise.all([seedEvents(site, 1_000_000 * scale), seedPeerEvents(peer, 1_000_000 * scale)]);
  },
  async run(bench) {
    const { site, peer, rounds, scale } = bench;
    const reader = site.admin.as(await addKey(site.admin, "audit:read"));
    const matches = Math.ceil(10 * scale);
    // Gatebook remembers the counts of recent searches. Asking for another part of the word each time keeps that out of it.
    const parts = [0, 1, 2]
      .flatMap((start) => [0, 1, 2].map((cut) => RARE_WORD.slice(start, RARE_WORD.length - cut)))
      .filter(({ length }) => length > 4);
    const [ourWords, theirWords] = [[...parts], [...parts]];
    const common = { unit: "ms", against: "Unleash" };
    return [
      {
        ...common,
        work: "First page of the audit list",
        target: { kind: "faster", ratio: 5 },
        ...(await inTurns(
          rounds,
          () =>
            medianTime(200, async () =>
              expectCount("Events", (await reader.call(listAuditLogs, { query: { limit: 50 } })).audit_logs.length, 50),
            ),
          () =>
            medianTime(10, async () =>
              expectCount("Events", (await peerSearch(peer.admin, "limit=50")).events.length, 50),
            ),
        )),
      },
      {
        ...common,
        work: "Free-text search for a rare word",
        target: { kind: "faster", ratio: 100 },
        ...(await inTurns(
          Math.min(rounds, parts.length - 1),
          () =>
            timeWork(async () =>
              expectCount(
                "Matches",
                (await reader.call(listAuditLogs, { query: { search: ourWords.shift() } })).total,
                matches,
              ),
            ),
          () =>
            timeWork(async () =>
              expectCount("Matches", (await peerSearch(peer.admin, `query=${theirWords.shift()}`)).total, matches),
            ),
        )),
      },
      await countResult(bench),
      {
        work: "Export of events",
        unit: "/s",
        against: "Unleash, paged",
        target: { kind: "at least", ratio: 10 },
        ...(await inTurns(rounds, ...(await exportTurns(bench, reader)))),
      },
    ];
  },
};
