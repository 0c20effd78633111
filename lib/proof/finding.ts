/** A verification that fails. Its message names the place. */
export class Finding extends Error {}

export function demand(condition: unknown, message: string): asserts condition {
  if (!condition) throw new Finding(message);
}
