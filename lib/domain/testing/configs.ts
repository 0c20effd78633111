import { expect } from "vitest";
import { fieldDiff } from "@/lib/domain/diff/field-diff";
import { parse } from "@/lib/domain/document/parse";
import { normaliseText } from "@/lib/domain/document/text";
import { toJson } from "@/lib/domain/document/tree";
import { Refusal } from "@/lib/domain/errors";
import { findFindingsAsSent } from "@/lib/domain/findings/find-findings";
import { FORMATS } from "@/lib/domain/formats/formats";
import { NO_SECRET_PATHS } from "@/lib/domain/secrets/find-secrets";
import { open } from "@/lib/domain/secrets/open";
import { seal } from "@/lib/domain/secrets/seal";
import { markerIds } from "@/lib/domain/secrets/secret";

export const SEEDED = { seed: 20_261_221, numRuns: 300 };

export const read = (text, format = "generic") => parse(normaliseText(text), FORMATS[format].syntax);

export const dataOf = (text, format) => toJson(read(text, format).root);

export const withoutIds = (text) => text.replace(/\[REDACTED:[\da-f]{16}\]/g, "<sealed>");

/** One app's secrets and live config, held in memory. */
export class MemoryApp {
  secrets = new Map();
  places = new Map();
  live;

  constructor(format = "generic", secretPaths = NO_SECRET_PATHS) {
    this.format = format;
    this.secretPaths = secretPaths;
  }

  preview(text, { mayEdit = true } = {}) {
    const liveIds = this.live ? markerIds(this.live) : [];
    const sealed = seal(read(text, this.format), {
      format: FORMATS[this.format],
      secretPaths: this.secretPaths,
      registry: new Set(["project-names"]),
      markerPlaces: this.places,
      live: this.live,
      recognise: mayEdit ? (typed) => liveIds.filter((id) => this.secrets.get(id).text === typed.text) : undefined,
    });
    const [live, format] = [this.live, FORMATS[this.format]];
    const findings = () => findFindingsAsSent(live, sealed, format);
    return { ...sealed, ...fieldDiff(live, sealed.document, format), findings, text: sealed.document.text };
  }

  save(text, options) {
    const sealed = this.preview(text, options);
    for (const [id, secret] of sealed.newSecrets) this.secrets.set(id, secret);
    for (const [id, places] of sealed.places) this.places.set(id, [...(this.places.get(id) ?? []), ...places]);
    this.live = sealed.document;
    return sealed;
  }

  deliver() {
    return open(this.live, FORMATS[this.format], this.secrets);
  }
}

export function refusalFrom(action) {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(Refusal);
    return error;
  }
  return expect.unreachable("It was accepted");
}
