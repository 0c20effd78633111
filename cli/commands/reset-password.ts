import { askPassword } from "@/cli/ask-password";
import { withInstance } from "@/cli/instance";
import { email as emailSchema } from "@/lib/contracts/common";
import { findAccount, resetPassword } from "@/lib/server/auth/set-password";
import { checked } from "@/lib/server/http/read-input";
import { readSettings } from "@/lib/server/settings";

export async function resetPasswordCommand(rawEmail: string, tenant: string | undefined): Promise<void> {
  const email = checked(emailSchema, rawEmail);
  const settings = readSettings(process.env);
  await withInstance(settings, async ({ services }) => {
    const user = await findAccount(services, email, tenant);
    // On a terminal the setting may be left over from the first start, and must not become someone else's password.
    const preset = process.stdin.isTTY ? undefined : settings.adminPassword;
    await resetPassword(services, user, preset ?? (await askPassword(email)));
    console.log(`Set a new password for ${email}, and ended their sessions and tokens.`);
    if (user.disabled) console.log("The account is disabled, and stays so until an admin enables it.");
  });
}
