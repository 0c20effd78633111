/** A verification that fails. Its message names the place. */
export class VerificationError extends Error {}

export function assertVerified(condition: unknown, message: string): asserts condition {
  if (!condition) throw new VerificationError(message);
}
