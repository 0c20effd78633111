import { plural, SEALING_REASONS } from "@/lib/client/wording";
import { parse } from "@/lib/domain/document/parse";
import { selectedCategories } from "@/lib/domain/document/validate";
import { findFindingsAsSent } from "@/lib/domain/findings/find-findings";
import { detectFormat, FORMATS } from "@/lib/domain/formats/formats";
import { withArticle, type FormatName } from "@/lib/domain/formats/names";
import { NO_SECRET_PATHS } from "@/lib/domain/secrets/find-secrets";
import { seal } from "@/lib/domain/secrets/seal";
import { findingLines } from "./diff-lines";
import { EXIT, paint, printable, report, type Output } from "./output";
import { readConfig } from "./read-config";

/** Offline, so whatever only the server knows is taken on trust: markers, the category registry and an app's secret paths. */
export async function check(file: string, options: Output & { format?: FormatName; strict?: boolean }): Promise<void> {
  const text = await readConfig(file);
  const name = options.format ?? detectFormat(text);
  const format = FORMATS[name];
  const document = parse(text, format.syntax);
  const registry = new Set(selectedCategories(document, format));
  const result = seal(document, {
    format,
    registry,
    secretPaths: NO_SECRET_PATHS,
    markerPlaces: new Map(),
    isStored: true,
  });
  const caveat = format.caveat?.(document.root);
  const { sealedValues: sealed, warnings } = result;
  const findings = findFindingsAsSent(undefined, result, format);
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const counts = [
    errors > 0 && plural(errors, "error"),
    findings.length > errors && plural(findings.length - errors, "warning"),
  ];
  const verdict =
    errors > 0
      ? `A${withArticle(name).slice(1)} config with ${counts.filter(Boolean).join(" and ")}.`
      : `A valid ${name} config.`;
  if (options.strict && errors > 0) process.exitCode = EXIT.differs;
  report(
    options,
    { format: name, sealed, warnings: [...warnings, ...(caveat ? [{ message: caveat }] : [])], findings },
    [
      `${verdict} ${plural(sealed.length, "value")} would be sealed${sealed.length > 0 ? ":" : "."}`,
      ...sealed.map(({ line, path = "a comment", reason }) =>
        printable(`  line ${line}, ${path}: ${SEALING_REASONS[reason]}`),
      ),
      ...findingLines(findings),
      ...(caveat ? [paint("yellow", `Warning: ${caveat}`)] : []),
    ],
  );
}
