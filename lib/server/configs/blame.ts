import type { getBlame, getFieldHistory } from "@/lib/contracts/configs";
import type { QueryOf, ResponseOf } from "@/lib/contracts/endpoint";
import { commonLines } from "@/lib/domain/diff/common-lines";
import type { Change } from "@/lib/domain/diff/field-diff";
import { PathWriter } from "@/lib/domain/document/paths";
import { lineFinder } from "@/lib/domain/document/text";
import type { Document } from "@/lib/domain/document/tree";
import { forEachScalar, isComment } from "@/lib/domain/document/walk";
import type { Format } from "@/lib/domain/formats/format";
import { FORMATS } from "@/lib/domain/formats/formats";
import { expand } from "@/lib/domain/nested/expand";
import type { Context } from "@/lib/server/context";
import { decodeCursor, encodeCursor } from "@/lib/server/db/paging";
import type { AppRecord } from "./app-record";
import { versionDocument, versionText } from "./stored-content";
import { versionView } from "./version-record";

/** How far back one call reads. */
const MOST = { versions: 1000, characters: 30_000_000 };

const linesOf = (text: string): string[] => text.replace(/\n$/, "").split("\n");
/** In JSON, adding a field puts a comma on the line before, which has not changed for that. */
const comparableLines = (text: string): string[] => linesOf(text).map((line) => line.replace(/,$/, ""));

/** The path of the first field or value on each line, by line number. */
function pathsByLine(document: Document, format: Format): Map<number, string> {
  const [paths, lineAt, found] = [
    new PathWriter(format.identify),
    lineFinder(document.text),
    new Map<number, string>(),
  ];
  forEachScalar(document, (location) => {
    const { node, parent, isKey } = location;
    const line = lineAt(node.start);
    if (!found.has(line) && !isComment(location))
      found.set(line, paths.pathOf(isKey ? { node, parent, name: String(node.value) } : location));
  });
  return found;
}

export async function blame({ db }: Context, app: AppRecord): Promise<ResponseOf<typeof getBlame>> {
  const live = await versionDocument(db, app);
  let lines = comparableLines(live.text);
  const authors = lines.map((): number | null => null);
  /** For each line that is still unexplained: its index in the version being looked at, and in the live one. */
  let open = new Map(lines.map((_, index) => [index, index]));
  for (
    let [number, read] = [app.liveVersion, 0];
    open.size > 0 && app.liveVersion - number < MOST.versions && read < MOST.characters;
    number--
  ) {
    const earlier = number > 1 ? await versionText(db, app.id, number - 1) : undefined;
    const earlierLines = earlier === undefined ? [] : comparableLines(earlier);
    const origins = new Map(commonLines(earlierLines, lines).map(([was, is]) => [is, was]));
    const stillOpen = new Map<number, number>();
    for (const [index, liveIndex] of open) {
      const origin = origins.get(index);
      if (origin === undefined) authors[liveIndex] = number;
      else stillOpen.set(origin, liveIndex);
    }
    [open, lines, read] = [stillOpen, earlierLines, read + (earlier?.length ?? 0)];
  }
  const paths = pathsByLine(expand(live, FORMATS[app.format]), FORMATS[app.format]);
  const numbers = [...new Set(authors)].filter((number) => number !== null);
  const versions = await db.version.findMany({
    where: { appId: app.id, number: { in: numbers } },
    include: { state: true },
  });
  return {
    lines: linesOf(live.text).map((text, index) => ({
      text,
      path: paths.get(index + 1) ?? null,
      version: authors[index] ?? null,
    })),
    versions: versions.map(versionView),
  };
}

const isWithin = (inner: string, outer: string): boolean =>
  inner === outer || outer === "" || inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}[`);

export async function fieldHistory(
  { db }: Context,
  app: AppRecord,
  { path, cursor, limit }: QueryOf<typeof getFieldHistory>,
): Promise<ResponseOf<typeof getFieldHistory>> {
  // Reordering a list is an update of the list, and no change to a field of one of its items.
  const touches = (change: Change): boolean =>
    isWithin(change.path, path) ||
    (isWithin(path, change.path) && !(Array.isArray(change.before) && Array.isArray(change.after)));
  const [start = app.liveVersion + 1] = cursor === undefined ? [] : decodeCursor(cursor, 9);
  const items: ResponseOf<typeof getFieldHistory>["items"] = [];
  let below = Math.min(start, app.liveVersion + 1);
  while (below > 1 && items.length < limit && start - below < MOST.versions) {
    const include = { state: true, content: { select: { changes: true } } };
    const rows = await db.version.findMany({
      where: { appId: app.id, number: { lt: below } },
      include,
      orderBy: { number: "desc" },
      take: Math.min(25, limit - items.length),
    });
    for (const row of rows) {
      const changes = (JSON.parse(row.content.changes) as Change[]).filter(touches);
      if (changes.length > 0) items.push({ version: versionView(row), changes });
    }
    below = rows.at(-1)?.number ?? 0;
  }
  return { items, next_cursor: below > 1 ? encodeCursor(below) : null };
}
