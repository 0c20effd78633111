import type { Check } from "@/lib/domain/findings/finding";
import { checkGatewayNames, checkListeners, checkPorts } from "./listeners";
import { checkModels } from "./models";
import { checkShapes } from "./shapes";
import { checkComments, checkValues } from "./values";

export const AGENTGATEWAY_CHECKS: Check[] = [
  checkShapes,
  checkPorts,
  checkListeners,
  checkGatewayNames,
  checkModels,
  checkValues,
  checkComments,
];
