import { deletePolicy, putPolicy } from "@/lib/contracts/policies";
import { expressionFor, TEMPLATES, type TemplateValues } from "@/lib/domain/policies/templates";
import type { Client } from "@/scripts/harness/client";
import { inTurns, type Result } from "./measure";
import type { Work } from "./site";
import { configWriter, makeTurn } from "./writes";

const COUNT = 20;

/** Every template, with values that make it look at the change and then let it pass. */
const VALUES: Record<string, TemplateValues> = {
  allowed_destinations: { providers: "azure", hosts: "*.llm.example.com" },
  second_person: { environment: "production" },
  freeze: { from: "2001-01-01T00:00:00Z", until: "2001-01-02T00:00:00Z" },
  working_hours: { days: "all", zone: "Europe/Berlin", from: "00:00", until: "24:00" },
  small_increases: { kind: "requests", ceiling: "1000" },
};

const OWN = [
  'changes.exists(c, c.path.matches("^general_settings\\\\.(master_key|database_url)$"))',
  "config.model_list.exists(m, m.litellm_params.rpm > 100000)",
  'actor.role == "member" && risks.exists(r, r.severity == "high")',
];

const RULES = [
  ...Object.entries(TEMPLATES).map(([id, template]) => ({
    when: expressionFor(template, VALUES[id] ?? {}),
    effect: template.effect,
  })),
  ...OWN.map((when) => ({ when, effect: "deny" as const })),
];

/** Findings are otherwise no part of a save, so a policy that reads them costs more than all the others. */
const SETS = {
  "one of which reads the findings": RULES,
  "none of which reads the findings": RULES.filter(({ when }) => !when.includes("findings")),
};

/** Milliseconds of the server's time for each save, which is the inverse of the rate. */
async function timeSaves(admin: Client, turn: () => Promise<number>, chosen: typeof RULES): Promise<number> {
  const rules = [...chosen, ...chosen.slice(1), ...chosen.slice(1)]
    .slice(0, COUNT)
    .map((rule, index) => ({ params: { name: `rule-${index}` }, body: { ...rule, message: "Sample rule" } }));
  for (const rule of rules) await admin.call(putPolicy, rule);
  const rate = await turn();
  for (const { params } of rules) await admin.call(deletePolicy, { params });
  return 1000 / rate;
}

export const policies: Work = {
  name: "policies",
  async run({ site: { admin }, rounds }) {
    const turn = await makeTurn(admin, configWriter);
    const results: Result[] = [];
    for (const [kind, rules] of Object.entries(SETS))
      results.push({
        work: `The same write under ${COUNT} policies, ${kind}`,
        unit: "ms",
        against: "no policy",
        target: { kind: "at most", ratio: 1.1 },
        ...(await inTurns(
          3 * rounds,
          () => timeSaves(admin, turn, rules),
          () => timeSaves(admin, turn, []),
        )),
      });
    return results;
  },
};
