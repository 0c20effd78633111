import { child } from "@/lib/domain/document/tree";
import { detectFormat, FORMATS } from "./formats";
import { FORMAT_LABELS, withArticle, type FormatName } from "./names";
import { openFile, type OpenFile } from "./open-file";

/** What a file seems to be, and the format that would read it. */
export type Misfit = { seems: string; format: FormatName };

/** Tells when a file has nothing of its app's format, and is plainly something else. */
export function findMisfit({ document: { root, text }, format }: OpenFile): Misfit | undefined {
  if (format.holds || format.typicalFields.some((name) => child(root, name))) return undefined;
  const wrapped = openFile(text, FORMATS.generic);
  if (!wrapped) return undefined;
  const detected = detectFormat(text);
  if (FORMATS[detected] === format) return undefined;
  if (detected !== "generic") return { seems: `${withArticle(FORMAT_LABELS[detected])} config`, format: detected };
  const isManifest = child(root, "apiVersion") && child(root, "kind");
  const holdsConfig = wrapped.configs.some(({ path }) => path !== "");
  if (!isManifest && !holdsConfig) return undefined;
  const outer = isManifest ? "a Kubernetes manifest" : "another kind of file";
  return { seems: holdsConfig ? `${outer} with a gateway's config inside it` : outer, format: "generic" };
}
