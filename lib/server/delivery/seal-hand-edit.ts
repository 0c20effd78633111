import { parse } from "@/lib/domain/document/parse";
import { normaliseText } from "@/lib/domain/document/text";
import { Refusal } from "@/lib/domain/errors";
import { portkey } from "@/lib/domain/formats/portkey";
import { NO_SECRET_PATHS } from "@/lib/domain/secrets/find-secrets";
import { quoted } from "@/lib/domain/secrets/rewrite";
import { seal } from "@/lib/domain/secrets/seal";
import { SHORTEST_SEARCHED, type SealedDocument, type Secret } from "@/lib/domain/secrets/secret";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { compare } from "@/lib/server/configs/compare";
import { prepareChange } from "@/lib/server/configs/prepare-change";
import type { StorableChange } from "@/lib/server/configs/store-content";
import { versionDocument } from "@/lib/server/configs/stored-content";
import type { Context } from "@/lib/server/context";
import { render } from "./render";
import type { Reporter } from "./report-gateway";

export type HandEdit = { base: SealedDocument; change: StorableChange };

/** The rendering is one line, which would make a useless diff. */
function spread(json: string): string {
  parse(json, "json");
  return `${JSON.stringify(JSON.parse(json), null, 2)}\n`;
}

/** A rendering is no version of the app, so both sides are sealed here with markers that are never stored. */
function sealRendering(delivered: string, edited: string): HandEdit {
  const options = {
    format: portkey,
    secretPaths: NO_SECRET_PATHS,
    registry: new Set<string>(),
    markerPlaces: new Map(),
    isStored: true,
  } as const;
  const base = seal(parse(spread(delivered), "json"), options);
  const recognise = ({ text }: Secret): string[] =>
    [...base.newSecrets].filter(([, secret]) => secret.text === text).map(([id]) => id);
  const { document } = seal(parse(spread(normaliseText(edited)), "json"), {
    ...options,
    live: base.document,
    recognise,
  });
  return {
    base: base.document,
    change: {
      document,
      newSecrets: new Map(),
      places: new Map(),
      diff: compare({ before: base.document, after: document }, portkey),
    },
  };
}

/** The edited file has its real secrets in it. One that was moved to where detection does not look must not be stored. */
export async function sealHandEdit(
  ctx: Context,
  app: AppRecord,
  { version, as }: Reporter,
  text: string,
): Promise<HandEdit> {
  const { body, secrets } = await render(ctx, app, version, as);
  const stored = await versionDocument(ctx.db, app, version);
  const edit = as ? sealRendering(body, text) : { base: stored, change: await prepareChange(ctx, app, text, stored) };
  const spellings = secrets
    .filter((secret) => secret.text.length >= SHORTEST_SEARCHED)
    .flatMap((secret) => [secret.text, quoted(secret.text).slice(1, -1)]);
  const isExposed = (secret: string): boolean =>
    !stored.text.includes(secret) && (edit.change.document.text.includes(secret) || edit.base.text.includes(secret));
  if (spellings.some(isExposed))
    throw new Refusal("invalid_config", "One of the app's secrets stands where it could not be sealed.");
  return edit;
}
