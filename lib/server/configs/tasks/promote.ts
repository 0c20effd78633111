import type { SealedText } from "@/lib/domain/document/tree";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import type { Resolutions } from "@/lib/domain/merge/merge-data";
import { carryChanges, type Carried } from "@/lib/domain/promotion/carry-changes";
import { parseStored } from "./parse-stored";

type Promotion = Record<"base" | "live" | "proposed", SealedText> & {
  format: FormatName;
  resolutions?: Resolutions;
  secrets?: Record<string, string>;
};

export function carryVersions({ format, base, live, proposed, ...choices }: Promotion): Carried {
  const versions = {
    base: parseStored(format, base),
    live: parseStored(format, live),
    proposed: parseStored(format, proposed),
  };
  return carryChanges(versions, FORMATS[format], choices);
}
