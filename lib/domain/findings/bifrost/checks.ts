import type { Check } from "@/lib/domain/findings/finding";
import { conditions } from "./conditions";
import { governance } from "./governance";
import { guardrails, modelPatterns } from "./guardrails";
import { limits } from "./limits";
import { links } from "./links";
import { mcpClients, plugins } from "./plugins";
import { providers } from "./providers";
import { emptyAllowLists, weights } from "./selection";
import { shapes } from "./shapes";
import { stores } from "./stores";
import { addresses, references } from "./values";

export const BIFROST_CHECKS: Check[] = [
  shapes,
  providers,
  weights,
  emptyAllowLists,
  governance,
  limits,
  links,
  conditions,
  stores,
  plugins,
  mcpClients,
  guardrails,
  modelPatterns,
  addresses,
  references,
];
