import { trackRepeats } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteName, warning, type Faults } from "@/lib/domain/findings/finding";
import { aliasesIn, modelNameCheck, type NameCheck } from "./names";
import { WILL_NOT_START } from "./sections";

const FORM = "Write each as `- model: [fallback]`.";
const UNUSED = "this fallback will never be used";

/** LiteLLM checks the form of the first two at its start. */
const LISTS = [
  { name: "fallbacks", onWrongForm: WILL_NOT_START },
  { name: "content_policy_fallbacks", onWrongForm: WILL_NOT_START },
  { name: "context_window_fallbacks", onWrongForm: "it will not fall back as written" },
];

function* targetFaults(targets: Field, checkModel: NameCheck): Faults {
  if (targets.type !== "list")
    yield error(
      "wrong_type",
      targets,
      `${quoteName(targets)} must have a list of models, or ${UNUSED}. Put them in brackets.`,
    );
  for (const target of targets.items) yield* checkModel(target.get("model") ?? target, UNUSED);
}

function* listFaults(list: Field, onWrongForm: string, checkModel: NameCheck): Faults {
  if (list.type !== "list") {
    if (list.fields.length > 0 || list.text)
      yield error("wrong_type", list, `${quoteName(list)} must be a list, or ${onWrongForm}. ${FORM}`);
    return;
  }
  const isRepeat = trackRepeats();
  for (const item of list.items) {
    const [source, second] = item.fields;
    if (!source || second) {
      yield error("wrong_type", second ?? item, `Each item must name exactly one model, or ${onWrongForm}. ${FORM}`);
      continue;
    }
    const { name = "" } = source;
    if (name !== "*") yield* checkModel(source, UNUSED, name);
    if (isRepeat(name))
      yield warning(
        "duplicate_name",
        source,
        `${quote(name)} has fallbacks above, and LiteLLM uses only one such list. Join the two.`,
      );
    yield* targetFaults(source, checkModel);
  }
}

export function* checkFallbacks(config: Field): Faults {
  const checkModel = modelNameCheck(config, aliasesIn(config));
  for (const { name, onWrongForm } of [...LISTS, { name: "default_fallbacks", onWrongForm: undefined }]) {
    const [ofRouter, ofModule] = [config.get("router_settings", name), config.get("litellm_settings", name)];
    const isRouterSet = ofRouter !== undefined && (ofRouter.type !== "list" || ofRouter.items.length > 0);
    if (isRouterSet && ofModule?.items.length)
      yield warning(
        "no_effect",
        ofModule,
        `${quote(name)} is also in \`router_settings\`, so LiteLLM ignores these. Join them there.`,
      );
    const list = isRouterSet ? ofRouter : ofModule;
    if (list) yield* onWrongForm ? listFaults(list, onWrongForm, checkModel) : targetFaults(list, checkModel);
  }
}
