type Explained = { eventName: string; reason?: { message: string }; attachments: { content: string }[] };

/** What an undo is called when nobody gave a reason. */
const DEFAULT_UNDO_MESSAGE = /^Undo v\d+$/;

/** Why it happened. The reason for a rollback or an undo is stored as its version's message, among the details. */
export function findReason({ eventName, reason, attachments: [details] }: Explained): string | undefined {
  if (reason || !details || !["config.rolled_back", "config.updated"].includes(eventName)) return reason?.message;
  const { operation, message } = JSON.parse(details.content) as { operation: string; message: string | null };
  if (message === null) return undefined;
  return operation === "rollback" || (operation === "undo" && !DEFAULT_UNDO_MESSAGE.test(message))
    ? message
    : undefined;
}
