import * as api from "@/lib/contracts/rollouts";
import { resumeRollout } from "@/lib/server/delivery/rollout/resume-rollout";
import { route } from "@/lib/server/http/route";

export const POST = route(api.resumeRollout, ({ ctx, app }) => resumeRollout(ctx, app));
