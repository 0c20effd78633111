import type { Check } from "@/lib/domain/findings/finding";

export const PORTKEY_CHECKS: Check[] = [];
