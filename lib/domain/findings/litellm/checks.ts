import type { Check } from "@/lib/domain/findings/finding";
import { checkAccess } from "./access";
import { checkAddresses } from "./addresses";
import { checkCallbacks } from "./callbacks";
import { checkFallbacks } from "./fallbacks";
import { checkGuardrails } from "./guardrails";
import { checkKeys } from "./keys";
import { checkModels } from "./models";
import { checkNames } from "./names";
import { checkReferences } from "./references";
import { checkTypes } from "./types";

export const LITELLM_CHECKS: Check[] = [
  checkKeys,
  checkTypes,
  checkModels,
  checkNames,
  checkFallbacks,
  checkGuardrails,
  checkCallbacks,
  checkAccess,
  checkAddresses,
  checkReferences,
];
