import { z } from "zod";
import { askPassword } from "@/cli/ask-password";
import { openInstance } from "@/cli/instance";
import { joinEmbedded } from "@/cli/postgres/embedded";
import { tenantName } from "@/lib/contracts/accounts";
import { email } from "@/lib/contracts/common";
import { checked } from "@/lib/server/http/read-input";
import { readSettings } from "@/lib/server/settings";
import { createTenant } from "@/lib/server/tenants/create-tenant";

export async function createTenantCommand(rawName: string, rawAdmin: string): Promise<void> {
  const { name, admin } = checked(z.object({ name: tenantName, admin: email }), { name: rawName, admin: rawAdmin });
  const settings = readSettings(process.env);
  const password = settings.adminPassword ?? (await askPassword(admin));
  const { services, close } = await openInstance(settings, joinEmbedded);
  try {
    await createTenant(services, { name, admin: { email: admin, password } });
    console.log(`Created the tenant ${name}, with ${admin} as its admin.`);
  } finally {
    await close();
  }
}
