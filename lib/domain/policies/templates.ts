import type { Effect } from "./policy";

export type TemplateValues = Partial<Record<string, string>>;

export type TemplateField = {
  name: string;
  label: string;
  kind: "text" | "number" | "instant" | "clock" | "zone" | "choice";
  initial?: string;
  hint?: string;
  isOptional?: boolean;
  choices?: Record<string, string>;
};

export type Template = {
  title: string;
  description: string;
  /** What the policy is called unless the admin names it otherwise. */
  name: string;
  effect: Effect;
  message: string;
  fields: TemplateField[];
  /** The environment that it starts with. It is every one otherwise. */
  environment?: string;
  /** It is pointless without named approvers. */
  needsOwners?: boolean;
  conditions: (values: TemplateValues) => string[];
  /** Why these values make no sense, if they do not. */
  check?: (values: TemplateValues) => string | false;
};

const quote = (value: unknown): string => JSON.stringify(value).replaceAll('","', '", "');
const words = (list = ""): string[] =>
  list
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
const anyOf = (tests: string[]): string => (tests.length > 0 ? tests.join(" || ") : "false");
const minutes = (clock = ""): number => Number(clock.slice(0, 2)) * 60 + Number(clock.slice(3, 5));

const GUARDRAIL_WORDS = ["guardrail", "request_hooks", "custom_categories"];

const LIMIT_FIELDS: Record<string, string[]> = {
  requests: ["rpm", "rpm_limit", "requests_per_minute", "request_max_limit"],
  tokens: ["tpm", "tpm_limit", "tokens_per_minute", "token_max_limit"],
  budgets: ["max_budget", "budget_limit", "max_limit"],
};

/** Sunday is 0. */
const WEEKS: Record<string, number[]> = {
  "mon-fri": [1, 2, 3, 4, 5],
  "mon-thu": [1, 2, 3, 4],
  "sun-thu": [0, 1, 2, 3, 4],
  all: [0, 1, 2, 3, 4, 5, 6],
};

function isAllowedHost(host: string): string {
  return host.startsWith("*.") ? `d.host.endsWith(${quote(host.slice(1))})` : `d.host == ${quote(host)}`;
}

function isInWorkingHours({ zone, days = "", from, until }: TemplateValues): string {
  const clock = `now.getHours(${quote(zone)}) * 60 + now.getMinutes(${quote(zone)})`;
  const isOn = (list: number[]): string => `now.getDayOfWeek(${quote(zone)}) in [${list.join(", ")}]`;
  const week = WEEKS[days] ?? [];
  const [hasBegun, hasNotEnded] = [`minute >= ${minutes(from)}`, `minute < ${minutes(until)}`];
  if (minutes(from) < minutes(until))
    return `${isOn(week)} && cel.bind(minute, ${clock}, ${hasBegun} && ${hasNotEnded})`;
  // A night belongs to the day on which it begins.
  const mornings = week.map((day) => (day + 1) % 7);
  return `cel.bind(minute, ${clock}, (${isOn(week)} && ${hasBegun}) || (${isOn(mornings)} && ${hasNotEnded}))`;
}

export const TEMPLATES: Record<string, Template> = {
  no_new_errors: {
    title: "No new errors",
    description: "Refuses a change after which the gateway would not start, or would drop something.",
    name: "no-new-errors",
    effect: "deny",
    message: "The change brings an error. Mend it first.",
    fields: [],
    conditions: () => ['findings.exists(f, f.new && f.severity == "error")'],
  },
  no_key_to_new_host: {
    title: "No key to a new host",
    description: "Refuses a change that sends an existing key to a host that it did not go to before.",
    name: "no-key-to-a-new-host",
    effect: "deny",
    message: "An existing key may not be sent to another host. Give that host a key of its own.",
    fields: [],
    conditions: () => ['risks.exists(r, r.code == "secret_redirected")'],
  },
  allowed_destinations: {
    title: "Only these providers or hosts",
    description: "Refuses a new model or address that leads anywhere else. What a config has already may stay.",
    name: "allowed-providers",
    effect: "deny",
    message: "This provider or host is not on the approved list.",
    fields: [
      {
        name: "providers",
        label: "Providers",
        kind: "text",
        isOptional: true,
        hint: "At their usual addresses, such as openai, anthropic.",
      },
      {
        name: "hosts",
        label: "Hosts",
        kind: "text",
        isOptional: true,
        hint: "Such as llm.example.com, *.openai.azure.com.",
      },
    ],
    conditions: ({ providers, hosts }) => [
      `destinations.exists(d, !(d.host == "" ? d.provider in ${quote(words(providers))} : ${anyOf(words(hosts).map(isAllowedHost))}))`,
    ],
    check: ({ providers, hosts }) =>
      words(hosts).some((host) => /[/:]/.test(host) && !host.startsWith("["))
        ? "Give each host without a scheme, port or path."
        : words(providers).length + words(hosts).length === 0 && "Name a provider or a host.",
  },
  guardrail_owners: {
    title: "Guardrails belong to a group",
    description: "Any change to a guardrail has to be approved by its owners, such as the security group.",
    name: "guardrail-owners",
    effect: "review",
    message: "Guardrails belong to the security group.",
    fields: [],
    needsOwners: true,
    conditions: () => [
      `(risks.exists(r, r.code == "guardrail_weakened") || changes.exists(c, ${anyOf(GUARDRAIL_WORDS.map((word) => `c.path.contains(${quote(word)})`))}))`,
    ],
  },
  second_person: {
    title: "Production needs a second person",
    description: "Nobody saves directly, not even an admin. Every change is a request that someone else approves.",
    name: "second-person",
    effect: "review",
    message: "A change to production needs a second person.",
    environment: "production",
    fields: [],
    conditions: () => [],
  },
  freeze: {
    title: "A freeze between two times",
    description: "Nothing goes live in between. People can still ask, and a request can be scheduled for afterwards.",
    name: "freeze",
    effect: "deny",
    message: "There is a change freeze.",
    fields: [
      { name: "from", label: "From", kind: "instant" },
      { name: "until", label: "Until", kind: "instant" },
    ],
    conditions: ({ from, until }) => [
      "goes_live",
      `now >= timestamp(${quote(from)})`,
      `now < timestamp(${quote(until)})`,
    ],
    check: ({ from = "", until = "" }) =>
      Date.parse(from) >= Date.parse(until) && "The freeze has to end after it begins.",
  },
  working_hours: {
    title: "Only in working hours",
    description: "Nothing goes live outside these hours. People can still ask, and a request can be scheduled.",
    name: "working-hours",
    effect: "deny",
    message: "Changes go live only in working hours.",
    fields: [
      {
        name: "days",
        label: "Days",
        kind: "choice",
        initial: "mon-fri",
        choices: {
          "mon-fri": "Monday to Friday",
          "mon-thu": "Monday to Thursday",
          "sun-thu": "Sunday to Thursday",
          all: "Every day",
        },
      },
      { name: "zone", label: "Time zone", kind: "zone" },
      { name: "from", label: "From", kind: "clock", initial: "09:00" },
      { name: "until", label: "Until", kind: "clock", initial: "17:00" },
    ],
    conditions: (values) => ["goes_live", `!(${isInWorkingHours(values)})`],
    check: ({ from, until }) => from === until && "The hours have to end at another time than they begin.",
  },
  small_increases: {
    title: "Limit increases approve themselves",
    description: "A request that only raises limits, up to a ceiling, is applied without waiting for anyone.",
    name: "small-limit-increases",
    effect: "auto_approve",
    message: "The limit stays within the agreed ceiling.",
    fields: [
      {
        name: "kind",
        label: "Limits on",
        kind: "choice",
        initial: "requests",
        choices: { requests: "Requests", tokens: "Tokens", budgets: "Spending" },
      },
      {
        name: "ceiling",
        label: "Ceiling",
        kind: "number",
        initial: "1000",
        hint: "In the limit's own unit and period.",
      },
    ],
    // A limit of 0 can mean none at all, and a fixed ceiling cannot be climbed in small steps as a percentage could.
    conditions: ({ kind = "", ceiling }) => [
      `changes.all(c, c.type == "updated" && ${quote((LIMIT_FIELDS[kind] ?? []).map((field) => `.${field}`))}.exists(field, c.path.endsWith(field)) && c.before > 0 && c.after > c.before && c.after <= ${Number(ceiling)})`,
    ],
    check: ({ ceiling }) =>
      !(Number(ceiling) > 0 && Number(ceiling) < 1e15) && "The ceiling has to be a number above 0.",
  },
};

/** The expression of a template. None stops a rollback, which has to stay possible in an outage. */
export function expressionFor(template: Template, values: TemplateValues): string {
  return [
    ...(template.effect === "auto_approve" ? [] : ['via != "rollback"']),
    ...(values.environment ? [`app.environment == ${quote(values.environment)}`] : []),
    ...template.conditions(values),
  ].join("\n&& ");
}

export function templateProblem(template: Template, values: TemplateValues): string | undefined {
  const missing = template.fields.find(({ name, isOptional }) => !isOptional && !values[name]);
  return missing ? `Fill in “${missing.label}” first.` : template.check?.(values) || undefined;
}
