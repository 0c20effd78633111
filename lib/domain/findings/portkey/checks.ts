import type { Field } from "@/lib/domain/document/field";
import type { Check, Faults } from "@/lib/domain/findings/finding";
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

function* byKindOfFile(config: Field): Faults {
  for (const check of isServerFile(config) ? [serverFile] : OF_REQUEST_CONFIGS) yield* check(config);
}

export const PORTKEY_CHECKS: Check[] = [byKindOfFile, references];
