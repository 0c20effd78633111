import { fieldShape, findShape, ROOT_SHAPE, type Shape } from "@/lib/domain/findings/agentgateway/vocabulary";
import type { Guide, Setting } from "./guide";
import { hasKey } from "./outline";

/** A path has no step for a list's item. */
const withinList = (shape: Shape): Shape => (shape.items && !shape.fields ? findShape(shape.items) : shape);

function describeShape(shape: Shape): Setting {
  const { type, choices } = withinList(shape);
  if (shape.type === "list") return { type: type === "list" ? type : `${type}[]`, choices: choices?.split(" ") };
  return { type: shape.type, choices: choices?.split(" ") };
}

export const AGENTGATEWAY_GUIDE: Guide = {
  isConfig: (part) => hasKey(part, "binds", "frontendPolicies"),
  settingsAt({ path }) {
    const step = (outer: Shape | undefined, name: string): Shape | undefined =>
      outer && fieldShape(withinList(outer), name);
    const shape = path.reduce(step, ROOT_SHAPE);
    const fields = shape && withinList(shape).fields;
    return fields && new Map(Object.entries(fields).map(([name, inner]) => [name, describeShape(findShape(inner))]));
  },
};
