import type { ASTNode } from "@marcbachmann/cel-js";

const LOOPS = ["all", "exists", "exists_one", "filter", "map"];
/** Their results can be much larger than what they are given. */
const GROWING = ["hex", "base64", "split"];
/** The library's own would backtrack, or build a text of any size. */
const REPLACED = new Map([
  ["matches", "_matches"],
  ["join", "_join"],
]);

/**
 * The expression, rewritten so that it reports what it spends: each turn of a loop calls `_step`, and whatever grows goes
 * through `_sized`. The library has no such bounds of its own. Literals are copied from `source`, to keep every digit.
 */
export function meteredSource(root: ASTNode, source: string): string {
  const printAll = (nodes: ASTNode[]): string => nodes.map(print).join(", ");

  function printLoop(name: string, [variable, ...bodies]: string[]): string {
    const [test, ...rest] = name === "map" && bodies.length === 1 ? ["true", ...bodies] : bodies;
    return [variable, `_step() ? ${test} : false`, ...rest].join(", ");
  }

  function print(node: ASTNode): string {
    switch (node.op) {
      case "value":
        return `(${source.slice(node.start, node.end)})`;
      case "id":
        return node.args;
      case ".":
      case ".?":
        return `${print(node.args[0])}${node.op}${node.args[1]}`;
      case "[]":
      case "[?]":
        return `${print(node.args[0])}${node.op.slice(0, -1)}${print(node.args[1])}]`;
      case "!_":
      case "-_":
        return `(${node.op.charAt(0)}${print(node.args)})`;
      case "list":
        return `[${printAll(node.args)}]`;
      case "map":
        return `{${node.args.map(([key, value]) => `${print(key)}: ${print(value)}`).join(", ")}}`;
      case "?:":
        return `(${print(node.args[0])} ? ${print(node.args[1])} : ${print(node.args[2])})`;
      case "call":
        return `${node.args[0]}(${printAll(node.args[1])})`;
      case "rcall": {
        const [name, receiver, given] = node.args;
        if (name.startsWith("get") && given.length === 1) return `_inZone(${printAll([receiver, ...given])}).${name}()`;
        const inside = LOOPS.includes(name) ? printLoop(name, given.map(print)) : printAll(given);
        const call = `${print(receiver)}.${REPLACED.get(name) ?? name}(${inside})`;
        return GROWING.includes(name) ? `_sized(${call})` : call;
      }
      default:
        return `${node.op === "+" ? "_sized" : ""}(${print(node.args[0])} ${node.op} ${print(node.args[1])})`;
    }
  }
  return print(root);
}

/** Every node of an expression, parents first. */
export function listNodes(value: unknown): ASTNode[] {
  if (Array.isArray(value)) return value.flatMap(listNodes);
  const node = value as ASTNode | null;
  return node?.op ? [node, ...listNodes(node.args)] : [];
}
