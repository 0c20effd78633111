import { unwrapped, type Fields } from "./loose";

/** Attributes of these conventions become metadata only if the record has no field for them. */
const CONVENTIONS = /^(?:gen_ai|llm|embedding|input|output)\./;
/** OpenInference puts these between a list's index and the fields of its item. */
const ITEM_NAMES = /(?<=^\d+\.|\.\d+\.)(?:message|message_content|tool_call)\./g;
const MAX_STEPS = 16;

type Tree = Map<string, unknown>;

function treeToValue(tree: unknown): unknown {
  if (!(tree instanceof Map)) return tree;
  const entries = [...(tree as Tree)].map(([name, inner]) => [name, treeToValue(inner)] as const);
  if (!entries.every(([name]) => /^\d+$/.test(name))) return Object.fromEntries(entries);
  return entries.sort(([left], [right]) => Number(left) - Number(right)).map(([, item]) => item);
}

/** A span's attributes, which remember the ones that have been given a field. */
export class SpanAttributes {
  private readonly taken = new Set<string>();

  constructor(private readonly all: Fields) {}

  /** The first of these that the span has. */
  take(...names: string[]): unknown {
    const name = names.find((candidate) => (this.all[candidate] ?? null) !== null);
    if (name === undefined) return undefined;
    this.taken.add(name);
    return this.all[name];
  }

  takeJson(...names: string[]): unknown {
    return unwrapped(this.take(...names));
  }

  /** A list that was flattened into names such as `PREFIX.0.message.role`. */
  takeList(prefix: string): unknown {
    const root: Tree = new Map();
    for (const [name, value] of Object.entries(this.all)) {
      const path = name.startsWith(`${prefix}.`) ? name.slice(prefix.length + 1) : "";
      if (!/^\d+\./.test(path)) continue;
      this.taken.add(name);
      const steps = path.replace(ITEM_NAMES, "").replace(".contents.", ".parts.").split(".", MAX_STEPS);
      const last = steps.pop() ?? "";
      let tree = root;
      for (const step of steps) {
        if (!(tree.get(step) instanceof Map)) tree.set(step, new Map());
        tree = tree.get(step) as Tree;
      }
      tree.set(last, value);
    }
    return root.size > 0 ? treeToValue(root) : undefined;
  }

  rest(): Fields {
    return Object.fromEntries(
      Object.entries(this.all).filter(([name]) => !(this.taken.has(name) && CONVENTIONS.test(name))),
    );
  }
}
