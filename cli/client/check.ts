import { plural, SEALING_REASONS } from "@/lib/client/wording";
import { parse } from "@/lib/domain/document/parse";
import { describeProblem } from "@/lib/domain/errors";
import { detectFormat, FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import { selectedCategories } from "@/lib/domain/formats/validate";
import { NO_SECRET_PATHS } from "@/lib/domain/secrets/find-secrets";
import { seal } from "@/lib/domain/secrets/seal";
import { paint, printable, report, type Output } from "./output";
import { readConfig } from "./read-config";

/** Offline, so whatever only the server knows is taken on trust: markers, the category registry and an app's secret paths. */
export async function check(file: string, options: Output & { format?: FormatName }): Promise<void> {
  const text = await readConfig(file);
  const name = options.format ?? detectFormat(text);
  const format = FORMATS[name];
  const document = parse(text, format.syntax);
  const registry = new Set(selectedCategories(document, format));
  const { sealedValues: sealed, warnings } = seal(document, {
    format,
    registry,
    secretPaths: NO_SECRET_PATHS,
    markerPlaces: "stored",
  });
  const caveat = format.caveat?.(document.root);
  if (caveat) warnings.push({ message: caveat });
  report(options, { format: name, sealed, warnings }, [
    `A valid ${name} config. ${plural(sealed.length, "value")} would be sealed${sealed.length > 0 ? ":" : "."}`,
    ...sealed.map(({ line, path = "a comment", reason }) =>
      printable(`  line ${line}, ${path}: ${SEALING_REASONS[reason]}`),
    ),
    ...warnings.map((warning) => paint("yellow", `Warning: ${describeProblem(warning)}`)),
  ]);
}
