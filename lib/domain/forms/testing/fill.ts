import { FORMATS } from "@/lib/domain/formats/formats";
import { openFile, submitSheet } from "@/lib/domain/formats/open-file";
import { listSubjects } from "@/lib/domain/forms/form";

export function openSheet(text, format, id, about) {
  const file = openFile(text, FORMATS[format]);
  const [{ root, forms }] = file.configs;
  const form = forms.find((one) => one.id === id);
  const subject = listSubjects(form, root).find(({ label }) => label === about);
  return { file, sheet: subject.open() };
}

/** Fills in a form about one subject, and gives the new text or the objection. */
export function fill(text, format, id, about, answers = {}) {
  const { file, sheet } = openSheet(text, format, id, about);
  return submitSheet(file, sheet, answers);
}

/** A file as plain data, in which no value is shared, and the gateway's config inside that data. */
export function dataIn(text, format) {
  const { document, configs } = openFile(text, FORMATS[format]);
  let config;
  function convert(node) {
    if (node.kind === "scalar") return node.value;
    const data =
      node.kind === "list"
        ? node.items.map(convert)
        : Object.fromEntries(node.entries.map(({ key, value }) => [key.value, convert(value)]));
    if (node === configs[0].root.node) config = data;
    return data;
  }
  return { file: convert(document.root), config };
}
