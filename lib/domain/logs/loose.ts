// Other products' logs are read leniently: a field of an unexpected type is left out, and its row is kept.

export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function fieldsOf(value: unknown): Fields {
  return isFields(value) ? value : {};
}

export function textOf(value: unknown): string | undefined {
  return typeof value === "number" ? String(value) : typeof value === "string" && value !== "" ? value : undefined;
}

export function amountOf(value: unknown): number | undefined {
  const number = Number(textOf(value) ?? NaN);
  return number >= 0 && Number.isFinite(number) ? number : undefined;
}

export function countOf(value: unknown): number | undefined {
  const amount = amountOf(value);
  return amount === undefined ? undefined : Math.round(amount);
}

/** The value in a string that holds JSON, and otherwise the value as it is. */
export function unwrapped(value: unknown): unknown {
  try {
    return typeof value === "string" && /^\s*[[{]/.test(value) ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

export function isoOf(milliseconds: number | undefined): string | undefined {
  return milliseconds !== undefined && milliseconds < 8e15 ? new Date(milliseconds).toISOString() : undefined;
}

export function elapsed(start: number | undefined, end: number | undefined): number | undefined {
  return start === undefined || end === undefined || end < start ? undefined : Math.round((end - start) * 1000) / 1000;
}
