import * as api from "@/lib/contracts/accounts";
import { route } from "@/lib/server/http/route";

export const GET = route(api.getHealth, async ({ ctx }) => {
  await ctx.db.$executeRaw`SELECT 1`;
  return { status: "ok" as const };
});
