import type { Message } from "@/lib/domain/notifications";
import type { Services } from "@/lib/server/context";
import type { Dispatch } from "@/lib/server/platform/db/generated/client";
import { describeFault } from "@/lib/server/platform/log";
import { SEND_TIMEOUT_MS, SendFailure } from "./send-failure";

const NO_TLS =
  "The mail server did not start TLS, so the password was not sent. Use smtps://, or allow it with ?requireTLS=false in GATEBOOK_SMTP_URL.";

/** Left alone, nodemailer signs in without TLS whenever the server, or someone in between, does not offer it. */
function transportUrl(given: string): string {
  const url = new URL(given);
  const options = url.searchParams;
  for (const name of ["connectionTimeout", "greetingTimeout", "socketTimeout"])
    options.set(name, String(SEND_TIMEOUT_MS));
  const isClearAllowed = options.get("requireTLS") === "false" || options.get("ignoreTLS") === "true";
  if (url.password && !isClearAllowed) {
    options.set("requireTLS", "true");
    for (const name of ["ignoreTLS", "opportunisticTLS"]) options.delete(name);
  }
  return url.href;
}

export async function sendEmail(
  { settings }: Services,
  { id, recipient }: Dispatch,
  { text }: Message,
  link: string,
): Promise<string> {
  if (!settings?.mail) throw new SendFailure("This server sends no email.");
  const { createTransport } = await import("nodemailer");
  const url = transportUrl(settings.mail.url);
  try {
    await createTransport(url).sendMail({
      from: { name: "Gatebook", address: settings.mail.from ?? "" },
      to: { name: "", address: recipient },
      messageId: `<${id}@gatebook>`,
      subject: text,
      text: `${text}\n\n${link}\n\nYou can switch these emails off under Account.\n`,
    });
  } catch (error) {
    throw describeFault(error).code === "ETLS" && new URL(url).password ? new SendFailure(NO_TLS) : error;
  }
  return "Accepted by the mail server";
}
