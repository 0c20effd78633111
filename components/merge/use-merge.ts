import { useMemo, useState } from "react";
import { parse, tryParse } from "@/lib/domain/document/parse";
import { normaliseText } from "@/lib/domain/document/text";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import { merge, type Merged } from "@/lib/domain/merge/merge";
import type { Conflict, Resolutions, Side } from "@/lib/domain/merge/merge-data";

export type Texts = { format: FormatName; base: string; live: string; proposed: string };

/** Undefined if one of the texts does not parse. */
export function mergeTexts(texts: Texts, resolutions?: Resolutions): Merged | undefined {
  const format = FORMATS[texts.format];
  const [base, live, proposed] = [texts.base, texts.live, texts.proposed].map((text) =>
    tryParse(() => parse(normaliseText(text), format.syntax)),
  );
  return base && live && proposed && merge({ base, live, proposed }, format, resolutions);
}

export type Settlement = {
  conflicts: Conflict[];
  resolutions: Record<string, Side>;
  choose: (path: string, side: Side) => void;
  /** The result, once every conflict is settled. */
  text: string | undefined;
};

/** The browser runs the server's own merge, because an error may not carry the values that are in conflict. */
export function useMerge({ format, base, live, proposed }: Texts): Settlement {
  const [resolutions, setResolutions] = useState<Record<string, Side>>({});
  const [seen, setSeen] = useState<Conflict[]>([]);
  const merged = useMemo(
    () => mergeTexts({ format, base, live, proposed }, resolutions),
    [format, base, live, proposed, resolutions],
  );
  // A settled conflict stays on the list, so that the choice can be changed.
  const conflicts = [...new Map([...seen, ...(merged?.conflicts ?? [])].map((one) => [one.path, one])).values()];
  function choose(path: string, side: Side): void {
    setSeen(conflicts);
    setResolutions({ ...resolutions, [path]: side });
  }
  return { conflicts, resolutions, choose, text: merged?.text };
}
