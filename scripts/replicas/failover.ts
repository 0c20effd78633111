import { openPool } from "@/lib/server/platform/db/database";
import { checkAftermath, findLost } from "@/scripts/faults/aftermath";
import { linkTo } from "@/scripts/faults/link";
import { Workload } from "@/scripts/faults/workload";
import { startPgBouncer } from "./pgbouncer";
import { ask, finds, startPair } from "./postgres";
import { until, type Scene } from "./scene";
import { startSite, untilHealth, type Site } from "./site";

const WRITES_AROUND = 40;

export type Way = "direct" | "pooler";

/** `recoveryMs` runs from the order to promote until the next acknowledged save or approval. */
export type Failover = {
  site: Site;
  acknowledged: number;
  lost: number;
  recoveryMs: number;
  check: () => Promise<string>;
};

/**
 * Kills the primary under load, leads two processes to the standby while it is still read-only, and promotes it. `check`
 * throws unless the database holds exactly what it should, and returns what `verify` printed.
 */
export async function failOver(scene: Scene, way: Way, seed: number): Promise<Failover> {
  const { primary, standby, replication } = await startPair(scene, { isBreakable: true });
  // It stands for a name or an address that follows the primary.
  const address = await linkTo(primary.url);
  scene.atEnd(address.close);
  // By default, PgBouncer would leave a server alone for 15 seconds after one failed connection.
  const pooler = way === "pooler" ? await startPgBouncer(scene, primary.url, { server_login_retry: 1 }) : undefined;
  const { url } = pooler ?? address;
  const site = await startSite(scene, url, [{}, pooler ? { GATEBOOK_DATABASE_LISTEN_URL: address.url } : {}]);
  const load = await Workload.start(site.admin, [site.admin.url, site.admin.url], seed);
  scene.atEnd(() => void load.stop());
  async function progress(writes: number): Promise<void> {
    const goal = load.writes + writes;
    await until(`${writes} more writes were acknowledged`, () => load.writes >= goal);
  }
  await progress(WRITES_AROUND);

  // The primary dies with commits that the standby never gets, so an answer that did not wait for it would be lost.
  replication?.set("frozen");
  await until("a commit waited for the standby", () =>
    finds(
      primary.url,
      "SELECT FROM pg_stat_activity WHERE wait_event = 'SyncRep' AND query_start < now() - interval '200 ms'",
    ),
  );
  primary.kill();
  replication?.cut();
  replication?.set("refusing");
  await untilHealth(site, /cannot be reached/);
  address.moveTo(standby.url);
  pooler?.moveTo(standby.url);
  await untilHealth(site, /read-only/);

  const promotedAt = performance.now();
  await Promise.all([progress(1), ask(standby.url, "SELECT pg_promote(wait => false)")]);
  const recoveryMs = performance.now() - promotedAt;
  await untilHealth(site, /"ok"/);
  await progress(WRITES_AROUND);
  await load.stop();

  const pool = openPool(url);
  scene.atEnd(() => pool.end());
  return {
    site,
    recoveryMs,
    acknowledged: Object.values(load.acknowledged).flat().length,
    lost: (await findLost(pool, load)).length,
    check: () => checkAftermath(pool, load).then(() => site.command(["verify"])),
  };
}
