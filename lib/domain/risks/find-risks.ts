import { comparable } from "@/lib/domain/diff/field-diff";
import { replaceMarkers, soleMarkerId } from "@/lib/domain/document/markers";
import { PathWriter } from "@/lib/domain/document/paths";
import {
  isHosted,
  isSameTree,
  textAt,
  type Document,
  type Node,
  type SealedDocument,
} from "@/lib/domain/document/tree";
import { repeatedFields } from "@/lib/domain/document/validate";
import type { Location } from "@/lib/domain/document/walk";
import { expand } from "@/lib/domain/nested/expand";
import { pairConfigs } from "@/lib/domain/nested/gateway-configs";
import { markerUses, type Secret } from "@/lib/domain/secrets/secret";
import { ADDRESS_FIELD } from "./addresses";
import { ruleApplier } from "./apply-rules";
import { hostRisks } from "./hosts";
import { graded, MAX_RISKS, sortBySeverity, type Risk, type UngradedRisk } from "./risk";
import { findRouteChanges, routeRisk } from "./route-changes";
import type { Pair, RiskFormat } from "./rules";
import { environmentRisks } from "./variables";
import { walkPairs } from "./walk-pairs";

const MAX_MESSAGE_LENGTH = 300;

/** A key is one word, a PEM block or a key file. An address, a sentence or several lines are something else. */
function isMoreThanACredential({ text }: Secret): boolean {
  if (/^\s*-----BEGIN |"private_key"\s*:/.test(text)) return false;
  return text.includes("://") || text.trim().includes("\n") || text.trim().split(/\s+/, 7).length > 6;
}

function hiddenValues(
  before: Document,
  after: Document,
  format: RiskFormat,
  paths: PathWriter,
  newSecrets: ReadonlyMap<string, Secret>,
): UngradedRisk[] {
  const repeated = new Set(after.repeatedKeys.length > 0 ? repeatedFields(before, format).map(({ path }) => path) : []);
  const twice = repeatedFields(after, format).filter(({ path }) => !repeated.has(path));
  const opaque = new Set([...newSecrets].filter(([, secret]) => isMoreThanACredential(secret)).map(([id]) => id));
  return [
    ...twice.map(({ path = "" }) => ({
      path,
      message: "This field is written twice, and the last one silently overrides the first",
    })),
    ...(opaque.size > 0 ? markerUses(after) : [])
      .filter(({ id }) => opaque.has(id))
      .map(({ location }) => ({
        path: paths.pathOf(location),
        message: "A newly sealed value holds more than a key, so it cannot be reviewed",
      })),
  ].map((risk) => ({ code: "hidden_value", ...risk }));
}

/** Why a reviewer cannot tell what a changed place now holds. */
function whyUnreviewable({ before, after, location }: Pair): string | undefined {
  if (ADDRESS_FIELD.test(location.name ?? "") && soleMarkerId(textAt(after)))
    return "This address is sealed whole, so its host cannot be reviewed";
  if (after?.kind === "scalar" && (after.syntaxError ?? (before && isHosted(before))))
    return "The config in this string cannot be read, so its changes cannot be judged";
  const [old, next] = [before, after].map((node) => (node && isHosted(node) ? node.host.template.join("\n") : ""));
  return after && old !== next
    ? "The template's conditions would change, and what it yields cannot be told"
    : undefined;
}

/** What a format's rules say of each place that differs. */
function ruleRisks(
  before: Location | undefined,
  after: Location | undefined,
  format: RiskFormat,
  paths: PathWriter,
): UngradedRisk[] {
  const risks: UngradedRisk[] = [];
  const applyRules = ruleApplier(paths);
  walkPairs(before, after, format, paths, (pair) => {
    risks.push(...applyRules(pair, format.risks));
    const message = whyUnreviewable(pair);
    if (message) risks.push({ code: "hidden_value", path: paths.pathOf(pair.location), message });
    for (const gateway of Object.values(format.holds ?? {}))
      risks.push(
        ...environmentRisks(pair, paths, (old, next) => ruleRisks({ node: old }, { node: next }, gateway, paths)),
      );
  });
  return risks;
}

/** Whether only numbers differ. An edit of a limit or a timeout then need not follow every key to its host. */
export const hasSameTexts = (before: Node, after: Node): boolean =>
  isSameTree(before, after, (old, next) => old === next || (typeof old === "number" && typeof next === "number"));

const isAtOrBelow = (path: string, outer: string): boolean =>
  path.startsWith(outer) && ["", ".", "["].includes(path.charAt(outer.length));

/** A field that has a definite risk is not also called unclassified. */
function withoutNeedlessDoubts(risks: Risk[]): Risk[] {
  const definite = sortBySeverity(risks.filter(({ code }) => code !== "unclassified"));
  // Comparing each doubt with every risk would take quadratic time.
  const gravest = definite.slice(0, MAX_RISKS);
  const isDoubt = ({ code, path }: Risk): boolean =>
    code === "unclassified" && !gravest.some((risk) => isAtOrBelow(path, risk.path) || isAtOrBelow(risk.path, path));
  return [...definite, ...risks.filter(isDoubt)];
}

/** What a change makes riskier, gravest first. `newSecrets` are the values that it seals, if it is being typed now. */
export function findRisks(
  oldFile: SealedDocument | undefined,
  newFile: SealedDocument,
  format: RiskFormat,
  newSecrets: ReadonlyMap<string, Secret> = new Map(),
): Risk[] {
  if (!oldFile || oldFile.text === newFile.text) return [];
  const [before, after] = [expand(oldFile, format), expand(newFile, format)];
  const paths = new PathWriter(format.identify);
  const risks = [
    ...(hasSameTexts(before.root, after.root) ? [] : hostRisks(before, after, format, paths)),
    ...hiddenValues(before, after, format, paths, newSecrets),
    ...findRouteChanges(oldFile, newFile, format).flatMap((change) => routeRisk(change) ?? []),
  ];

  const [oldRoot, newRoot] = [comparable(before.root, after.root), comparable(after.root, before.root)];
  risks.push(...ruleRisks({ node: oldRoot }, { node: newRoot }, format, paths));
  for (const inner of format.holds ? pairConfigs(oldFile, newFile, format) : [])
    risks.push(...ruleRisks(inner.before, inner.after, inner.format, paths));

  const distinct = new Map(risks.map((risk) => [`${risk.code} ${risk.path}`, risk]));
  return sortBySeverity(withoutNeedlessDoubts([...distinct.values()].map(graded))).map((risk) => ({
    ...risk,
    message: replaceMarkers(risk.message, () => "a sealed value")
      .replace(/\p{Cc}+/gu, " ")
      .slice(0, MAX_MESSAGE_LENGTH)
      .toWellFormed(),
  }));
}
