import type { Principal, Scope } from "@/lib/domain/access/principal";
import { createKey } from "@/lib/server/access/keys/create-key";
import { contextFor, type Context } from "@/lib/server/context";
import { render } from "@/lib/server/delivery/render";
import { reportDrift } from "@/lib/server/delivery/report-drift";
import { reportGateway } from "@/lib/server/delivery/report-gateway";
import type { Stage } from "./stage";

export async function asGateway(stage: Stage, app: string, scope: Scope): Promise<Context> {
  const admin = stage.as("admin");
  const { id, name, scopes } = await createKey(admin, { name: "Sample gateway", scopes: [scope], app });
  const key: Principal = {
    type: "api_key",
    id,
    name,
    scopes,
    appId: (await stage.app(app)).id,
    creatorId: admin.actor.id,
  };
  return contextFor(admin, admin.tenantId, key);
}

/** No sync runs behind these two, so they show as silent, and one of them as drifted. */
export async function addGateways(stage: Stage, name: string): Promise<void> {
  const ctx = await asGateway(stage, name, "config:deliver");
  const app = await stage.app(name);
  const version = app.liveVersion;
  const [west, north] = ["sample-west:/etc/litellm/config.yaml", "sample-north:/etc/litellm/config.yaml"];
  for (const gateway of [west, north]) await reportGateway(ctx, app, { gateway, version, reload: "ok" });
  stage.clock.tick();
  const text = (await render(ctx, app, version)).body.replace("default_on: true", "default_on: false");
  await reportDrift(ctx, app, { gateway: north, version, file: { text } });
}
