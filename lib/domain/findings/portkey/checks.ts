import type { Check } from "@/lib/domain/findings/finding";
import { conditions } from "./conditions";
import { guardrailReach } from "./guardrail-reach";
import { guardrails } from "./guardrails";
import { keys } from "./keys";
import { providers } from "./providers";
import { isServerFile } from "./reading";
import { serverFile } from "./server-file";
import { strategies } from "./strategies";
import { types } from "./types";
import { hosts, references } from "./values";

const OF_REQUEST_CONFIGS: Check[] = [keys, types, providers, strategies, conditions, guardrails, guardrailReach, hosts];

export const PORTKEY_CHECKS: Check[] = [
  ...OF_REQUEST_CONFIGS.map(
    (check): Check =>
      (config) =>
        isServerFile(config) ? [] : check(config),
  ),
  (config) => (isServerFile(config) ? serverFile(config) : []),
  references,
];
