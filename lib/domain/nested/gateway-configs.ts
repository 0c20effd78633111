import type { Document } from "@/lib/domain/document/tree";
import { Field } from "@/lib/domain/findings/field";
import { formatAt, type Format } from "@/lib/domain/formats/format";
import { expand } from "./expand";

export type GatewayConfig = { config: Field; format: Format };

/** The file itself, or for a format that holds other configs, each known gateway's config inside it. */
export function gatewayConfigs(file: Document, format: Format): GatewayConfig[] {
  const document = expand(file, format);
  const top = new Field(document.root, document);
  if (!format.holds) return [{ config: top, format }];
  return [top, ...top.descendants()].flatMap((config) => {
    const own = formatAt(config.node, format);
    return own === format || own === formatAt(config.parent?.node, format) ? [] : [{ config, format: own }];
  });
}
