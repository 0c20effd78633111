import { z } from "zod";
import { tenantName } from "@/lib/contracts/accounts";
import { email } from "@/lib/contracts/common";
import { createTenant } from "@/lib/server/access/tenants/create-tenant";
import { checked } from "@/lib/server/http/read-input";
import { readSettings } from "@/lib/server/platform/settings";
import { withInstance } from "@/server/instance";
import { askPassword } from "./ask-password";

export async function createTenantCommand(rawName: string, rawAdmin: string): Promise<void> {
  const { name, admin } = checked(z.object({ name: tenantName, admin: email }), { name: rawName, admin: rawAdmin });
  const settings = readSettings(process.env);
  const password = settings.arePasswordsOff ? undefined : (settings.adminPassword ?? (await askPassword(admin)));
  await withInstance(settings, ({ services }) => createTenant(services, { name, admin: { email: admin, password } }));
  console.log(`Created the tenant ${name}, with ${admin} as its admin.`);
}
