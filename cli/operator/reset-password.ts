import { email as emailSchema } from "@/lib/contracts/common";
import { findAccount, resetPassword } from "@/lib/server/access/sign-in/set-password";
import { checked } from "@/lib/server/http/read-input";
import { readSettings } from "@/lib/server/platform/settings";
import { withExistingInstance } from "@/server/instance";
import { askPassword } from "./ask-password";

export async function resetPasswordCommand(rawEmail: string, tenant: string | undefined): Promise<void> {
  const email = checked(emailSchema, rawEmail);
  const settings = readSettings(process.env);
  await withExistingInstance(settings, async ({ services }) => {
    const user = await findAccount(services, email, tenant);
    await resetPassword(services, user, await askPassword(email, settings.adminPassword));
    console.log(`Set a new password for ${email}, and ended their sessions and tokens.`);
    if (user.disabled) console.log("The account is disabled, and stays so until an admin enables it.");
  });
}
