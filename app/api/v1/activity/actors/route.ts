import { listActors } from "@/lib/contracts/activity";
import { readActors } from "@/lib/server/audit/activity/read-actors";
import { route } from "@/lib/server/http/route";

export const GET = route(listActors, ({ ctx }) => readActors(ctx));
