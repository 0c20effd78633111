import { z } from "zod";
import { ROLLOUT_STATES, STANDINGS } from "@/lib/domain/delivery/rollout";
import { openEnum, time } from "./common";
import { endpoint } from "./endpoint";

export const rollout = z.object({
  version: z.int(),
  state: openEnum(ROLLOUT_STATES),
  reason: z.string().nullable().describe("Why it has halted."),
  gateways: z
    .array(
      z.object({
        name: z.string(),
        state: openEnum(STANDINGS),
        version: z.int(),
        verified: z.boolean(),
        wave: z.int().nullable().describe("Null until it is given the version, and 0 if that was because it was down."),
        excused: z.boolean().describe("The rollout does not wait for it."),
      }),
    )
    .describe("Those that take part."),
  stable_version: z
    .int()
    .nullable()
    .describe("What a gateway gets until its turn. Null when the live one is for everyone."),
  bakes_until: time.nullable(),
  errors: openEnum(["not_judged", "too_few", "not_higher", "higher"])
    .nullable()
    .describe("It is not_judged while no request log is known to come from a gateway with this version."),
});
export type Rollout = z.infer<typeof rollout>;

export const getRollout = endpoint({
  method: "GET",
  path: "/api/v1/apps/{app}/rollout",
  summary: "How far the live version has got among the gateways that take part",
  permission: "history.read",
  response: rollout,
});

export const resumeRollout = endpoint({
  method: "POST",
  path: "/api/v1/apps/{app}/rollout/resume",
  summary: "Go on with a halted rollout, in spite of what stopped it",
  refusals: ["not_halted"],
  permission: "config.edit",
  body: z.strictObject({}),
  response: rollout,
});
