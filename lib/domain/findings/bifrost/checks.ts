import type { Check } from "@/lib/domain/findings/finding";

export const BIFROST_CHECKS: Check[] = [];
