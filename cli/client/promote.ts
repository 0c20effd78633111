import { z } from "zod";
import { prompting } from "@/cli/prompt";
import { previewPromotion, promote as promoteRoute } from "@/lib/contracts/promotion";
import { SIDES, type Side } from "@/lib/domain/merge/merge-data";
import { OperatorError } from "@/lib/domain/operator-error";
import { connect } from "./connection";
import { diffLines } from "./diff-lines";
import { printable, report, type Output } from "./output";
import { readConfig } from "./read-config";
import { describeSubmission } from "./write-commands";

type PromoteOptions = Output & {
  title?: string;
  fromVersion?: number;
  toVersion?: number;
  resolve?: string[];
  secretEnv?: string[];
  secretsFile?: string;
};

/** A path can hold an equals sign, and what follows it cannot. */
function splitAssignment(text: string): { path: string; value: string } {
  const at = text.lastIndexOf("=");
  return { path: text.slice(0, Math.max(0, at)), value: text.slice(at + 1) };
}

function readResolutions(choices: string[] = []): Record<string, Side> {
  return Object.fromEntries(
    choices.map(splitAssignment).map(({ path, value }) => {
      const side = SIDES.find((name) => name === value);
      if (!side) throw new OperatorError("--resolve takes PATH=live or PATH=proposed.");
      return [path, side];
    }),
  );
}

/** No error quotes what was given, which may be a secret. */
async function readSecrets({ secretsFile, secretEnv = [] }: PromoteOptions): Promise<Map<string, string>> {
  const text = secretsFile === undefined ? "{}" : await readConfig(secretsFile);
  let secrets: Map<string, string>;
  try {
    secrets = new Map(Object.entries(z.record(z.string(), z.string()).parse(JSON.parse(text))));
  } catch {
    throw new OperatorError("--secrets-file must hold a JSON object with a string for each path.");
  }
  for (const { path, value: variable } of secretEnv.map(splitAssignment)) {
    const value = process.env[variable];
    if (!path || !value) throw new OperatorError("--secret-env takes PATH=VARIABLE, and that variable must be set.");
    secrets.set(path, value);
  }
  return secrets;
}

export async function promote(app: string, to: string, options: PromoteOptions): Promise<void> {
  const resolutions = readResolutions(options.resolve);
  const secrets = await readSecrets(options);
  const server = connect();
  const choice = { to, from_version: options.fromVersion, to_version: options.toVersion, resolutions };
  const plan = await server.call(previewPromotion, { params: { app }, body: choice });
  const { result, from_version, to_version, live_version: base_version } = plan;
  if (result?.diff.changed === false)
    return report(options, { changed: false }, [`${app} has nothing to promote to ${to}.`]);

  const missing = plan.secrets_needed.filter(({ path }) => !secrets.has(path));
  if (process.stdin.isTTY && missing.length > 0)
    await prompting(async (ask) => {
      for (const { path, is_part: isPart } of missing) {
        const question = `${to}'s own secret ${isPart ? "within" : "for"} ${printable(path)}: `;
        const value = await ask(question, { isHidden: true });
        if (value) secrets.set(path, value);
      }
    });
  const body = { ...choice, from_version, to_version, base_version, title: options.title };
  const request = await server.call(promoteRoute, {
    params: { app },
    body: { ...body, secrets: Object.fromEntries(secrets) },
  });
  const url = `${server.url}/requests/${request.id}`;
  report(options, { ...request, changed: true, url }, [
    ...(result ? diffLines(result.diff, plan.live_content, result.content) : []),
    "",
    describeSubmission(request, url),
  ]);
}
