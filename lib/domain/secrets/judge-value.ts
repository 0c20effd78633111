import { LRUCache } from "lru-cache";
import type { SecretRules } from "@/lib/domain/document/format";
import { endsWithAny } from "@/lib/domain/document/path-patterns";
import { child, textAt, type Scalar } from "@/lib/domain/document/tree";
import { owningField, type Location } from "@/lib/domain/document/walk";
import { isPasswordFlag } from "./find-in-commands";
import type { Reason } from "./find-in-text";
import { allowsNumericSecret, judgeName, splitWords, type NameVerdict } from "./names";
import { isPlainSetting } from "./plain-settings";
import { looksGenerated } from "./shapes";

/** Mappings in which any field may be a credential, so that only a name known to be harmless stays readable. */
const OPEN_ENDED =
  /(?:^| )(?:headers|env|envs|environment|(?:env|environment) (?:vars|variables)|secrets|api keys|passwords)$/;
/** Fields that only wrap their parent's value, as in `apiKey: {inline: …}`. */
const WRAPPERS = /^(?:value|inline|literal|plaintext|default)$/i;
const AUTH_SECTION = /auth|credential|secret|api ?key|(?:^| )(?:keys|tls|ssl|jwt)$/;
/** Here `key` names an entry of a secret store, as in `secretKeyRef: {name: db, key: password}`. */
const POINTER_SECTION = /(?:^| )(?:ref|refs|from)$/;
const ADDRESS = /^[a-z][a-z\d+.:-]{0,30}:\/\/\S+$/i;

/** The same few names come in every config. They are kept as copies, because a slice would keep its whole file in memory. */
const knownNames = new LRUCache<string, { verdict: NameVerdict; phrase: string }>({
  max: 5000,
  maxSize: 1_000_000,
  sizeCalculation: (_, name) => name.length + 1,
  memoMethod: (name) => ({ verdict: judgeName(name), phrase: splitWords(name).join(" ") }),
});
const readName = (name = ""): { verdict: NameVerdict; phrase: string } =>
  knownNames.get(name) ?? knownNames.memo(structuredClone(name));

/** Decides whether a value is a credential as a whole, from its field's name and its surroundings. */
export class ValueJudge {
  constructor(private readonly rules: SecretRules) {}

  reasonFor(location: Location<Scalar>, value: string): Reason | undefined {
    if (endsWithAny(location, this.rules.places)) return "place";
    if (this.isKubernetesSecretData(location)) return "context";
    if (this.followsSecretFlag(location, value)) return "context";

    const field = owningField(location);
    if (!field || endsWithAny(field, this.rules.freelyNamed)) return undefined;
    const name = field.name ?? "";
    const { verdict } = readName(name);
    const section = readName(owningField(field.parent)?.name);
    const isNumber = typeof location.node.value !== "string";

    if (this.pointsAtSecret(field, location, value)) return undefined;
    if (verdict === "secret") return isNumber && !allowsNumericSecret(name) ? undefined : "name";
    if (WRAPPERS.test(name) && this.wrapsSecret(field)) return "context";
    // In an address only the credential is sealed.
    if (verdict === "descriptive" || ADDRESS.test(value)) return undefined;
    if (isNumber) return undefined;
    if (/^keys?$/i.test(name) && AUTH_SECTION.test(section.phrase)) return "context";
    const isDirectField = field === location && field.parent?.name !== undefined;
    if (isDirectField && OPEN_ENDED.test(section.phrase) && !isPlainSetting(value)) return "context";
    return verdict === "doubtful" && looksGenerated(value) ? "shape" : undefined;
  }

  /** Whoever knows a webhook's path can post to it. */
  isWebhook(location: Location): boolean {
    const field = owningField(location);
    return [field, owningField(field?.parent)].some((step) => /web ?hook/.test(readName(step?.name).phrase));
  }

  /** Whether a value only names a secret that Kubernetes, Compose or a secret store keeps. */
  private pointsAtSecret(field: Location, location: Location, value: string): boolean {
    const [{ name = "", parent }, section] = [field, readName(owningField(field.parent)?.name).phrase];
    const has = (sibling: string): boolean => child(parent?.node, sibling) !== undefined;
    if (/^key$/i.test(name) && POINTER_SECTION.test(section)) return true;
    if (name.startsWith("checksum/") && /^[\da-f]{64}$/.test(value)) return true;
    if (looksGenerated(value)) return false;
    if (/\.io\/[\w-]*secret$/.test(name) && section === "annotations") return true;
    if (/^(?:key|secretKey)$/i.test(name) && (has("remoteRef") || has("secretName") || has("objectName"))) return true;
    if (/^key$/i.test(name) && /secret$/.test(section) && has("name")) return true;
    return name === "secrets" && location !== field && parent?.parent?.name === "services";
  }

  /** `{name: API_KEY, value: …}`, `keys: [{value: …}]` and `password: {value: …}`, at any depth of wrapping. */
  private wrapsSecret(field: Location): boolean {
    const holder = field.parent?.node;
    const label = textAt(holder, "name") ?? textAt(holder, "key") ?? textAt(holder, "header") ?? textAt(holder, "path");
    if (label !== undefined && label.length < 100 && readName(label).verdict === "secret") return true;
    const outer = owningField(field.parent);
    if (!outer) return false;
    const { verdict, phrase } = readName(outer.name);
    if (verdict === "secret" || /^(?:virtual )?keys?$/.test(phrase)) return true;
    return WRAPPERS.test(phrase) && this.wrapsSecret(outer);
  }

  private isKubernetesSecretData({ parent }: Location): boolean {
    return (
      (parent?.name === "data" || parent?.name === "stringData") && textAt(parent.parent?.node, "kind") === "Secret"
    );
  }

  private followsSecretFlag({ parent, index }: Location, value: string): boolean {
    if (!index || parent?.node.kind !== "list" || value.startsWith("--")) return false;
    const flag = textAt(parent.node.items[index - 1]) ?? "";
    if (!/^--?[\w-]{1,64}$/.test(flag)) return false;
    const program = parent.node.items.slice(0, 3).map((item) => textAt(item)?.slice(0, 100));
    return flag === "--key" || readName(flag).verdict === "secret" || isPasswordFlag(program.join(" "), flag);
  }
}
