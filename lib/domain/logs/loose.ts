// Other products' logs are read leniently: a field of an unexpected type is left out, and its row is kept.
import { ExactNumber, readJson } from "./exact-json";

export type Fields = Record<string, unknown>;

/** Under this key, a row lists its fields of which only the start was read. */
export const CUT_FIELDS = Symbol("cut fields");

export const MAX_NAME_LENGTH = 2000;
export const MAX_AMOUNT = 1e12;
const MAX_COUNT = 2 ** 31 - 1;

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber);
}

export function asFields(value: unknown): Fields {
  return isFields(value) ? value : {};
}

export function asText(value: unknown): string | undefined {
  if (value instanceof ExactNumber) return value.digits;
  return typeof value === "number" ? String(value) : typeof value === "string" && value !== "" ? value : undefined;
}

/** For a field of the record that holds a name. */
export function shortText(value: unknown): string | undefined {
  return asText(value)?.slice(0, MAX_NAME_LENGTH);
}

export function asAmount(value: unknown): number | undefined {
  const number = Number(asText(value) ?? NaN);
  return number >= 0 && number <= MAX_AMOUNT ? number : undefined;
}

export function asCount(value: unknown): number | undefined {
  const amount = asAmount(value);
  return amount === undefined || amount > MAX_COUNT ? undefined : Math.round(amount);
}

export function httpStatus(value: unknown): number | undefined {
  return /^[1-5]\d\d$/.test(asText(value) ?? "") ? Number(value) : undefined;
}

/** The value in a string that holds JSON, and otherwise the value as it is. */
export function unwrapped(value: unknown): unknown {
  try {
    return typeof value === "string" && /^\s*[[{]/.test(value) ? readJson(value) : value;
  } catch {
    return value;
  }
}

export function toIsoTime(milliseconds: number | undefined): string | undefined {
  return milliseconds !== undefined && milliseconds < 8e15 ? new Date(milliseconds).toISOString() : undefined;
}

export function elapsed(start: number | undefined, end: number | undefined): number | undefined {
  return start === undefined || end === undefined || end < start || end - start > MAX_AMOUNT
    ? undefined
    : Math.round((end - start) * 1000) / 1000;
}
