import { NOBODY } from "@/lib/domain/access/rules";
import { setAccess } from "@/lib/server/apps/set-access";
import { amendRequest } from "@/lib/server/change-requests/revise-request";
import { submitRequest } from "@/lib/server/change-requests/submit-request";
import { saveConfig } from "@/lib/server/configs/save-config";
import { putPolicy } from "@/lib/server/policies/change-policies";
import { addApp, addPerson, test as base } from "./database";

export const file = (a, b = 1) => `a: ${a} # first\n\nb: ${b}\n`;
export const OPEN = { view: NOBODY, request: { ...NOBODY, everyone: true } };

/** An app that holds `file(1)`, a member who may ask to change it, and an approver. */
export const test = base.extend({
  world: async ({ admin }, provide) => {
    const app = await addApp(admin, file(1));
    await setAccess(admin, await app(), OPEN);
    const member = await addPerson(admin, "member");
    const onLive = async (content) => ({ base_version: (await app()).liveVersion, content });
    await provide({
      app,
      member,
      approver: await addPerson(admin, "approver"),
      submit: async (content, more = {}) =>
        submitRequest(member, await app(), { ...(await onLive(content)), title: "Test", ...more }),
      amend: async (id, content, more = {}) => amendRequest(member, id, { ...(await onLive(content)), ...more }),
      save: async (content, more = {}, who = admin) =>
        saveConfig(who, await app(), { ...(await onLive(content)), ...more }),
      policy: (name, effect, when = "true", more = {}) =>
        putPolicy(admin, name, { when, effect, message: `By ${name}.`, ...more }),
      async told(who, topic) {
        const rows = await admin.db.notification.findMany({
          where: { userId: who.actor.id, topic },
          orderBy: { serial: "asc" },
        });
        return rows.map(({ text }) => text);
      },
    });
  },
});
