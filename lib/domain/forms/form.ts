import type { Field } from "@/lib/domain/document/field";
import type { Change } from "@/lib/domain/in-place/change";

export type Choice = { value: string; label: string };

export type Input = {
  name: string;
  label: string;
  hint?: string;
  initial?: string;
  /** Makes it a menu. */
  choices?: Choice[];
  suggestions?: string[];
  isSecret?: boolean;
  isRequired?: boolean;
  /** What a new answer has to look like, and what is said when it does not. */
  shape?: { pattern: RegExp; message: string };
};

/** An answer for each input, trimmed. An empty one was left blank. */
export type Answers = Partial<Record<string, string>>;

/** What is wrong, and with which input. `others` are about later inputs. */
export type Objection = { objection: string; input?: string; others?: Objection[] };

export type Plan = { changes: Change[]; summary: string };

/** The questions about one subject. `notes` say what else a person should know before going on. */
export type Sheet = {
  inputs: Input[];
  notes?: (string | false | undefined)[];
  plan: (answers: Answers) => Plan | Objection;
};

/** What a form can be about, such as one deployment. `model` is the overview's row from which it is offered. */
export type Subject = { label: string; model?: string; open: () => Sheet };

/** An everyday change. A person picks a subject, and then answers its sheet. */
export type ChangeForm = {
  /** Names it in an address. */
  id: string;
  title: string;
  description: string;
  /** The part of the overview beside which it is offered. */
  section?: "models" | "fallbacks" | "limits" | "guardrails";
  subjectLabel: string;
  /** Said when there is no subject, for a form that can have none. */
  whyUnavailable?: string;
  listSubjects: (config: Field) => Subject[];
};

type Wording = Pick<ChangeForm, "id" | "title" | "description" | "section" | "subjectLabel">;

/** The forms that gateways have in common, so that each has the same address and words for all of them. */
export const ADD_MODEL: Wording = {
  id: "add-model",
  subjectLabel: "Use the credential of",
  section: "models",
  title: "Add a model",
  description: "Serve another model with a credential that the app has.",
};
export const REMOVE_MODEL: Wording = {
  id: "remove-model",
  subjectLabel: "Model",
  title: "Remove a model",
  description: "Stop serving a model, and see what else names it.",
};
export const CHANGE_LIMIT: Wording = {
  id: "limit",
  subjectLabel: "Limits of",
  section: "limits",
  title: "Change a limit or budget",
  description: "Set how many requests, tokens or dollars may be used.",
};
export const SET_FALLBACK: Wording = {
  id: "fallback",
  subjectLabel: "When this model fails",
  section: "fallbacks",
  title: "Set a fallback",
  description: "Choose what answers when a model fails.",
};
export const SWITCH_GUARDRAIL: Wording = {
  id: "guardrail",
  subjectLabel: "Guardrail",
  section: "guardrails",
  title: "Switch a guardrail",
  description: "Turn a check of requests or answers on or off.",
};
export const REPLACE_KEY: Wording = {
  id: "key",
  subjectLabel: "Key of",
  title: "Replace a key",
  description: "Put a new secret in the place of an old one.",
};

/** A form's subjects, each with a label of its own. */
export function listSubjects(form: ChangeForm, config: Field): Subject[] {
  const counts = new Map<string, number>();
  return form.listSubjects(config).map((subject) => {
    const count = (counts.get(subject.label) ?? 0) + 1;
    counts.set(subject.label, count);
    return count > 1 ? { ...subject, label: `${subject.label} #${count}` } : subject;
  });
}

function findFault({ initial, isRequired, shape, choices }: Input, answer: string): string | false | undefined {
  if (answer === "") return isRequired && "Fill this in.";
  if (answer === initial) return undefined;
  if (choices) return !choices.some(({ value }) => value === answer) && "Choose one of these.";
  if (/\p{Cc}|\p{Cs}/u.test(answer)) return "This cannot hold a line break or a control character.";
  if (answer.includes("[REDACTED")) return "A marker cannot be typed here. Type the value itself.";
  return shape && !shape.pattern.test(answer) && shape.message;
}

/** The changes that some answers ask for, or why there are none. An answer that is left out stays as it was. */
export function planChanges(sheet: Sheet, typed: Answers): Plan | Objection {
  const answers: Answers = {};
  const objections: Objection[] = [];
  for (const input of sheet.inputs) {
    const given = typed[input.name] ?? input.initial ?? "";
    const answer = input.choices || given === input.initial ? given : given.trim();
    const objection = findFault(input, answer);
    if (objection) objections.push({ objection, input: input.name });
    answers[input.name] = answer;
  }
  const [first, ...others] = objections;
  if (first) return others.length > 0 ? { ...first, others } : first;
  const plan = sheet.plan(answers);
  return "changes" in plan && plan.changes.length === 0
    ? { objection: "That is how it is now, so nothing would change." }
    : plan;
}
