import type { Field } from "@/lib/domain/document/field";
import { append, remove, set, type Change } from "@/lib/domain/in-place/change";
import { describeCredential } from "@/lib/domain/overview/overview";
import type { Answers, Input, Objection, Sheet } from "./form";

/** A field that a form sets or takes out, found by following `path` from `holder`. */
export type Setting = Omit<Input, "initial"> & {
  holder: Field;
  path: string[];
  isNumber?: boolean;
  mayBeNull?: Change["mayBeNull"];
  /** The setting without which this one does nothing. */
  needs?: string;
};

export const COUNT = {
  isNumber: true,
  shape: { pattern: /^[1-9]\d{0,14}$/, message: "Give a whole number above 0, in digits only." },
};
export const DOLLARS = {
  isNumber: true,
  shape: { pattern: /^(?=.*[1-9])\d{1,9}(?:\.\d{1,6})?$/, message: "Give an amount above 0, such as 250 or 12.50." },
};

export function findMissingPartner(
  settings: Pick<Setting, "name" | "label" | "needs">[],
  answers: Answers,
): Objection | undefined {
  const alone = settings.find(({ name, needs }) => needs && answers[name] && !answers[needs]);
  return alone && { objection: `“${alone.label}” has no effect without this.`, input: alone.needs };
}

/** Only a setting whose answer differs is touched. */
export function settingsSheet(settings: Setting[], summary: string, notes: Sheet["notes"] = []): Sheet {
  const inputs = settings.map((setting) => ({ ...setting, initial: setting.holder.get(...setting.path)?.text ?? "" }));
  return {
    inputs,
    notes,
    plan(answers) {
      const changed = inputs.filter(({ name, initial }) => answers[name] !== initial);
      const touched = inputs.filter((input) => changed.some(({ name }) => name === input.name || name === input.needs));
      const changes = changed.flatMap(({ name, holder, path, isNumber, mayBeNull }) => {
        const [answer, old] = [answers[name], holder.get(...path)];
        if (answer) return [set(holder, path, isNumber ? Number(answer) : answer)];
        return old ? remove(old).map((change) => ({ ...change, mayBeNull })) : [];
      });
      return findMissingPartner(touched, answers) ?? { changes, summary };
    },
  };
}

export function switchSheet(name: string, holder: Field, flag: string, meanings: { on: string; off: string }): Sheet {
  const isOn = holder.get(flag)?.isOn === true;
  const choices = Object.entries(meanings).map(([value, label]) => ({ value, label }));
  return {
    inputs: [
      {
        name: "state",
        label: "Switch it",
        hint: `It is ${isOn ? "on" : "off"} now.`,
        initial: isOn ? "off" : "on",
        choices,
      },
    ],
    plan: ({ state }) => ({
      changes: (state === "on") === isOn ? [] : [set(holder, [flag], !isOn)],
      summary: `Switch the guardrail ${name} ${state}`,
    }),
  };
}

/** Replaces the secrets of one owner, and on request the same ones elsewhere. `reference` shows how a variable is named. */
export function keySheet(config: Field, owner: string, keys: Field[], reference: string): Sheet {
  const [everything, isOnly] = [[...config.descendants()], keys.length === 1];
  // A stand-in such as `none` also stands in fields that hold no key.
  const findCopies = (key: Field): Field[] =>
    everything.filter(
      (one) => one.node === key.node || (one.text === key.text && (key.isSealed || one.name === key.name)),
    );
  const inputs: Input[] = keys.map((key, index) => ({
    name: `key${index}`,
    label: isOnly ? "New key" : `New ${key.name}`,
    hint: `Now: ${describeCredential(key) ?? "empty"}. Paste the secret, or name a variable as ${reference}.${isOnly ? "" : " Leave it blank to keep it."}`,
    isSecret: true,
    isRequired: isOnly,
  }));
  const others = Math.max(...keys.map((key) => findCopies(key).length - 1));
  const choices = [
    { value: "", label: "Only here" },
    { value: "all", label: `Also in the ${others === 1 ? "other place" : `${others} other places`} with the same key` },
  ];
  return {
    inputs: others > 0 ? [...inputs, { name: "reach", label: "Replace it", choices }] : inputs,
    notes: ["The new secret is sealed when you submit or save. Nobody can read it afterwards."],
    plan: (answers) => ({
      changes: keys.flatMap((key, index) => {
        const value = answers[`key${index}`];
        const places = answers.reach ? findCopies(key) : [key];
        return value ? places.filter(({ text }) => text !== value).map((place) => set(place, [], value)) : [];
      }),
      summary: `Replace the key of ${owner}${answers.reach ? " wherever it is used" : ""}`,
    }),
  };
}

const MIN_FALLBACK_INPUTS = 3;

/** Asks for fallbacks in their order. `write` turns the list into changes. */
export function fallbackSheet(
  name: string,
  had: string[],
  look: Partial<Input>,
  write: (wanted: string[]) => Change[],
): Sheet {
  const inputs = Array.from({ length: Math.max(MIN_FALLBACK_INPUTS, had.length + 1) }, (_, index) => ({
    ...look,
    name: `fallback${index}`,
    label: `Fallback ${index + 1}`,
    initial: had[index] ?? "",
  }));
  return {
    inputs,
    plan(answers) {
      const wanted = inputs.map((input) => answers[input.name] ?? "").filter(Boolean);
      const repeat = inputs.find(
        (input, index) =>
          answers[input.name] && inputs.slice(0, index).some((one) => answers[one.name] === answers[input.name]),
      );
      if (repeat) return { objection: "This model is a fallback already.", input: repeat.name };
      const isSame = wanted.length === had.length && wanted.every((one, index) => one === had[index]);
      return {
        changes: isSame ? [] : write(wanted),
        summary: `${wanted.length > 0 ? "Set" : "Remove"} the fallbacks of ${name}`,
      };
    },
  };
}

/** Items that stay in their order keep their lines, and so their comments. `had` is the text of each item. */
export function rewriteList(list: Field, had: string[], wanted: string[]): Change[] {
  if (list.type !== "list") return [set(list, [], wanted)];
  const gone: Field[] = [];
  let kept = 0;
  for (const [index, item] of list.items.entries())
    if (had[index] === wanted[kept]) kept += 1;
    else gone.push(item);
  const added = wanted.slice(kept).map((text, index) => append(list, [], list.items[had.indexOf(text)] ?? text, index));
  return [...added, ...remove(...gone)];
}
