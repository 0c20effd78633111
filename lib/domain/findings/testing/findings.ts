import { MemoryApp } from "@/lib/domain/testing/configs";

/** The findings of a config as it would be imported. It is given as text, or as data for a JSON format. */
export function findingsIn(format, config) {
  return new MemoryApp(format)
    .preview(typeof config === "string" ? config : JSON.stringify(config, null, 2))
    .findings();
}

/** "error wrong_type model_list[chat].litellm_params.rpm" */
export const brief = ({ severity, code, path }) => `${severity} ${code} ${path}`;
