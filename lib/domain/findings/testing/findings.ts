import { findFindings } from "@/lib/domain/findings/find-findings";
import { FORMATS } from "@/lib/domain/formats/formats";
import { MemoryApp } from "@/lib/domain/testing/configs";

/** The findings of a config as it would be imported. It is given as text, or as data for a JSON format. */
export function findingsIn(format, config) {
  const text = typeof config === "string" ? config : JSON.stringify(config, null, 2);
  const { document, newSecrets } = new MemoryApp(format).preview(text);
  const numbers = new Set([...newSecrets].filter(([, secret]) => secret.isNumber).map(([id]) => id));
  return findFindings(undefined, document, FORMATS[format], numbers);
}

/** "error wrong_type model_list[chat].litellm_params.rpm" */
export const brief = ({ severity, code, path }) => `${severity} ${code} ${path}`;
