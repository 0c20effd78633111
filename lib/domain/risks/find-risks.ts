import { comparable } from "@/lib/domain/diff/field-diff";
import { PathWriter } from "@/lib/domain/document/paths";
import { textAt, type Document } from "@/lib/domain/document/tree";
import type { Format } from "@/lib/domain/formats/format";
import { repeatedFields } from "@/lib/domain/formats/validate";
import { replaceMarkers, soleMarkerId } from "@/lib/domain/secrets/markers";
import { markerUses, type SealedDocument, type Secret } from "@/lib/domain/secrets/secret";
import { ADDRESS_FIELD } from "./addresses";
import { ruleApplier } from "./apply-rules";
import { hostRisks } from "./hosts";
import { graded, gravestFirst, type Risk, type UngradedRisk } from "./risk";
import { findRouteChanges, routeRisk } from "./route-changes";
import { walkPairs } from "./walk-pairs";

const LONGEST_MESSAGE = 300;

/** A key is one word, a PEM block or a key file. An address, a sentence or several lines are something else. */
function isMoreThanACredential({ text }: Secret): boolean {
  if (/^\s*-----BEGIN |"private_key"\s*:/.test(text)) return false;
  return text.includes("://") || text.trim().includes("\n") || text.trim().split(/\s+/, 7).length > 6;
}

function hiddenValues(
  before: Document,
  after: Document,
  format: Format,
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

const isAtOrBelow = (path: string, outer: string): boolean =>
  path.startsWith(outer) && ["", ".", "["].includes(path.charAt(outer.length));

/** A field that has a definite risk is not also called unclassified. */
function withoutNeedlessDoubts(risks: Risk[]): Risk[] {
  const definite = gravestFirst(risks.filter(({ code }) => code !== "unclassified"));
  const isDoubt = ({ code, path }: Risk): boolean =>
    code === "unclassified" && !definite.some((risk) => isAtOrBelow(path, risk.path) || isAtOrBelow(risk.path, path));
  return [...definite, ...risks.filter(isDoubt)];
}

/** What a change makes riskier, gravest first. `newSecrets` are the values that it seals, if it is being typed now. */
export function findRisks(
  before: SealedDocument | undefined,
  after: SealedDocument,
  format: Format,
  newSecrets: ReadonlyMap<string, Secret> = new Map(),
): Risk[] {
  if (!before || before.text === after.text) return [];
  const paths = new PathWriter(format.identify);
  const risks = [
    ...hostRisks(before, after, format, paths),
    ...hiddenValues(before, after, format, paths, newSecrets),
    ...findRouteChanges(before, after, format).flatMap((change) => routeRisk(change) ?? []),
  ];
  const applyRules = ruleApplier(paths);

  walkPairs(comparable(before.root, after.root), comparable(after.root, before.root), format, paths, (pair) => {
    const { location } = pair;
    risks.push(...applyRules(pair, format.risks));
    if (ADDRESS_FIELD.test(location.name ?? "") && soleMarkerId(textAt(pair.after)))
      risks.push({
        code: "hidden_value",
        path: paths.pathOf(location),
        message: "This address is sealed whole, so its host cannot be reviewed",
      });
  });

  const distinct = new Map(risks.map((risk) => [`${risk.code} ${risk.path}`, risk]));
  return gravestFirst(withoutNeedlessDoubts([...distinct.values()].map(graded))).map((risk) => ({
    ...risk,
    message: replaceMarkers(risk.message, () => "a sealed value")
      .replace(/\p{Cc}+/gu, " ")
      .slice(0, LONGEST_MESSAGE)
      .toWellFormed(),
  }));
}
