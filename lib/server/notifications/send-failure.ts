export const SEND_TIMEOUT_MS = 10_000;

/** Its message goes into the delivery log as it is. */
export class SendFailure extends Error {
  constructor(
    message: string,
    /** Whether the receiver wants no more messages, or none for a while. */
    readonly retryHint: { isGone?: boolean; retryAt?: Date } = {},
  ) {
    super(message);
  }
}
