import type { Field } from "@/lib/domain/document/field";
import { WildcardSet } from "@/lib/domain/wildcards";

/** What a request asked for, as its log has it. The provider is empty when the log does not say. */
export type Call = { model: string; provider: string };

export type RateLimit = {
  /** The same in every version of a config. */
  id: string;
  /** What a sentence calls the traffic that it limits. */
  subject: string;
  unit: "requests" | "tokens";
  amount: number;
  minutes: number;
  at: Field;
  /** `route` is the name or wildcard that serves the call, if any does. */
  covers: (call: Call, route: string | undefined) => boolean;
};

/** The names that a gateway serves, the models that each leads to, and the rate limits on the way. */
export class Routing {
  readonly routes = new Map<string, { targets: string[]; at: Field }>();
  readonly limits: RateLimit[] = [];
  private wildcards?: WildcardSet;

  add(name: string | undefined, at: Field, targets: (string | undefined)[]): void {
    if (name === undefined) return;
    const route = this.routes.get(name) ?? { targets: [], at };
    for (const target of targets) if (target !== undefined) route.targets.push(target);
    this.routes.set(name, route);
  }

  /** The name or wildcard that serves a call. Gateways also find `gpt-4o` under `openai/gpt-4o`. */
  routeFor({ model, provider }: Call): string | undefined {
    const wildcards = (this.wildcards ??= new WildcardSet(this.routes.keys()));
    const names = provider ? [model, `${provider}/${model}`] : [model];
    return names.find((name) => this.routes.has(name)) ?? names.map((name) => wildcards.find(name)).find(Boolean);
  }

  /** The models that a call leads to, with what a wildcard stood for filled in. */
  targetsFor(call: Call): string[] | undefined {
    const route = this.routeFor(call);
    if (route === undefined) return undefined;
    const prefix = route.split("*", 1)[0] ?? "";
    const rest = call.model.startsWith(prefix) ? call.model.slice(prefix.length) : call.model;
    return this.routes
      .get(route)
      ?.targets.map((target) => (route === call.model ? target : target.replace("*", () => rest)));
  }
}

/** A limit as a number, when the file shows it. */
export function amountIn(field: Field | undefined): number | undefined {
  const amount = Number(field?.text);
  return Number.isFinite(amount) && amount >= 0 ? amount : undefined;
}
