import type { Field } from "@/lib/domain/document/field";
import type { Node } from "@/lib/domain/document/tree";
import type { CheckedFormat } from "@/lib/domain/findings/finding";
import type { GuidedFormat } from "@/lib/domain/hints/guide";
import type { ChangeForm } from "@/lib/domain/forms/form";
import type { Overview } from "@/lib/domain/overview/overview";
import type { RiskFormat } from "@/lib/domain/risks/rules";

/** Everything that Gatebook knows about one kind of config: how to read it, what to check, and what is risky. */
export interface Format extends CheckedFormat, RiskFormat, GuidedFormat {
  /** Top-level fields that suggest this format. One whose fields are too common lists none, and is known by `isConfig`. */
  typicalFields: string[];
  /** Says what a config does, for the app's first page. */
  overview?: (config: Field) => Overview;
  /** The changes that can be made without seeing the file. */
  forms?: ChangeForm[];
  /** Warns when the gateway also takes config from somewhere that a file cannot govern. */
  caveat?: (root: Node) => string | undefined;
}
