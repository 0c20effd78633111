import * as api from "@/lib/contracts/rollouts";
import { readRollout } from "@/lib/server/delivery/rollout/read-rollout";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getRollout, ({ ctx, app }) => readRollout(ctx, app));
