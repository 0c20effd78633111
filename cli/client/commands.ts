import { InvalidArgumentError, Option, type Command } from "commander";
import { parseSecretKey, parseSecretName, parseWorkloadName } from "@/cli/sync/kube/names";
import type { LocalLedgers } from "@/cli/verify/ledger-source";
import { FORMAT_NAMES } from "@/lib/domain/formats/names";
import { OperatorError } from "@/lib/domain/operator-error";
import type { Output } from "./output";

function wholeNumber(text: string): number {
  if (!/^v?[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("Expected a whole number from 1.");
  return Number(text.replace("v", ""));
}

function requestNumber(text: string): number {
  return wholeNumber(text.replace(/^#/, ""));
}

function fileMode(text: string): number {
  if (!/^0?[0-7]{3}$/.test(text)) throw new InvalidArgumentError("Expected an octal mode, such as 0640.");
  return parseInt(text, 8);
}

function seconds(text: string): number {
  if (!/^\d{1,5}(?:\.\d+)?$/.test(text)) throw new InvalidArgumentError("Expected a number of seconds.");
  return Number(text);
}

/** Commander would quote the value in its own error, and an address can hold a key. */
function webAddress(flag: string): (text: string) => URL {
  return (text) => {
    const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
    if (url && !url.username && !url.password) return url;
    throw new OperatorError(`${flag} must be an address such as http://127.0.0.1:4000, without a user or password.`);
  };
}

const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];
const formatOption = (): Option => new Option("--format <format>", "instead of detecting it").choices(FORMAT_NAMES);
const baseOption = (): Option =>
  new Option("--base <version>", "refuse unless this version is still live").argParser(wholeNumber);

/** Each command's code is imported only when it runs. */
function lazily<Module, Name extends keyof Module>(
  load: () => Promise<Module>,
  name: Name,
): (...args: unknown[]) => Promise<void> {
  return async (...args) => ((await load())[name] as (...given: unknown[]) => Promise<void>)(...args);
}

/** The commands that need only a server's address and a token. */
export function addClientCommands(program: Command, localLedgers: LocalLedgers): void {
  program.commandsGroup("From anywhere:");
  const add = (usage: string, description: string, ...examples: string[]): Command =>
    program
      .command(usage)
      .description(description)
      .option("--json", "print the result as JSON")
      .addHelpText("after", `\nExamples:\n${examples.map((example) => `  ${example}`).join("\n")}`);
  const changing = (command: Command): Command =>
    command
      .option("-m, --message <text>", "why, for the history")
      .option("--override-reason <text>", "as an admin, go ahead against the policies, for this reason")
      .option("-y, --yes", "do not ask, even on a terminal");

  add(
    "login [url]",
    "sign in, and save a personal token",
    "gatebook login https://gatebook.example.com",
    "gatebook login --with-token < token.txt",
  )
    .option("--email <email>", "instead of being asked; the password comes from a prompt or a pipe")
    .option("--tenant <name>", "needed only when the email is in several tenants")
    .option("--with-token", "read a personal token from the console instead, as with single sign-on")
    .action(lazily(() => import("./login"), "login"));
  add("logout", "end the saved token and forget it", "gatebook logout").action(
    lazily(() => import("./login"), "logout"),
  );
  add(
    "check <file>",
    "validate a file, and list its findings and what would be sealed, offline",
    "gatebook check config.yaml --strict",
  )
    .addOption(formatOption())
    .option("--strict", "exit with 1 if a finding is an error")
    .action(lazily(() => import("./check"), "check"));
  add("import <app> <file>", "create an app from a file", "gatebook import chat config.yaml")
    .addOption(formatOption())
    .action(lazily(() => import("./write-commands"), "importApp"));
  add("pull <app>", "print the live config, with a marker for each secret", "gatebook pull chat > config.yaml").action(
    lazily(() => import("./read-commands"), "pull"),
  );
  add(
    "diff <app> <file>",
    "show how a file differs from the live config; exits with 1 if it does",
    "gatebook diff chat config.yaml",
  ).action(lazily(() => import("./read-commands"), "diff"));
  changing(
    add("apply <app> <file>", "make a file the live config", 'gatebook apply chat config.yaml -m "Raise the timeout"'),
  )
    .addOption(baseOption())
    .action(lazily(() => import("./write-commands"), "apply"));
  add(
    "propose <app> <file>",
    "submit a file as a change request",
    'gatebook propose chat config.yaml --title "Add a model"',
  )
    .option("-t, --title <text>", "what the change is")
    .option("-d, --description <text>", "why it is needed")
    .option("--follow-live", "merge it onto any version that goes live first")
    .option("--apply-at <time>", "once it is approved, wait until this RFC 3339 time")
    .option("--revert-at <time>", "undo it at this RFC 3339 time")
    .option("--amend <number>", "make it the next revision of this request of yours", requestNumber)
    .addOption(baseOption())
    .action(lazily(() => import("./write-commands"), "propose"));
  add(
    "promote <from> <to>",
    "ask for one app's changes in another; new secrets come from a prompt, a file or the environment",
    "gatebook promote chat-staging chat",
    "gatebook promote chat-staging chat --secret-env 'model_list[planner].litellm_params.api_key=PLANNER_KEY'",
  )
    .option("-t, --title <text>", "what the change is")
    .option("--from-version <version>", "start after this one, instead of the last that was promoted", wholeNumber)
    .option("--to-version <version>", "end with this one, instead of the live one", wholeNumber)
    .option("--resolve <path=side>", "settle a conflict with live or proposed; can be repeated", collect)
    .option("--secret-env <path=variable>", "read a new secret from this variable; can be repeated", collect)
    .option("--secrets-file <file>", "read new secrets from a JSON object by path, or from standard input for -")
    .action(lazily(() => import("./promote"), "promote"));
  add("log <app>", "list the versions, newest first", "gatebook log chat --limit 5")
    .option("-n, --limit <count>", "how many", wholeNumber, 50)
    .action(lazily(() => import("./read-commands"), "log"));
  changing(
    add("rollback", "make an old version live again, as a new version", "gatebook rollback chat 6 --keep-secrets"),
  )
    .argument("<app>")
    .argument("<version>", "the number to go back to", wholeNumber)
    .option("--keep-secrets", "keep today's secrets instead of that version's")
    .action(lazily(() => import("./write-commands"), "rollback"));
  add(
    "sync <app>",
    "keep a file or a Kubernetes Secret equal to the live config, with a delivery key",
    'gatebook sync chat --out config.yaml --exec "systemctl restart litellm" --litellm http://127.0.0.1:4000',
    'gatebook sync edge --out config.json --exec "systemctl restart bifrost" --health http://127.0.0.1:8080/health',
    "gatebook sync support --as portkey --out portkey.json --once",
    "gatebook sync chat --kube-secret llm/litellm-live --kube-restart deployment/litellm",
  )
    .option("--out <file>", "the file that the gateway reads")
    .addOption(
      new Option(
        "--kube-secret <namespace/name>",
        "the Secret that it reads, with KUBECONFIG or the pod's service account",
      )
        .argParser(parseSecretName)
        .conflicts(["out", "exec", "mode"]),
    )
    .option("--kube-key <key>", "the key in that Secret (default: config.yaml)", parseSecretKey)
    .option(
      "--kube-restart <kind/name>",
      "restart this deployment, statefulset or daemonset; if that stalls, the last good config is put back",
      parseWorkloadName,
    )
    .addOption(new Option("--as <gateway>", "render a native app for this gateway").choices(["portkey"]))
    .option("--exec <command>", "run this in a shell after each change, to reload the gateway")
    .option("--check <command>", "run this first, on the new file in $GATEBOOK_FILE; if it fails, nothing is replaced")
    .option(
      "--health <url>",
      "after a reload this must answer 2xx, or the last good file is put back",
      webAddress("--health"),
    )
    .option(
      "--litellm <url>",
      "as --health, and LiteLLM must also have loaded all that the file has",
      webAddress("--litellm"),
    )
    .option("--health-hold <seconds>", "how long the gateway must stay healthy", seconds, 10)
    .option("--health-timeout <seconds>", "how long it may take to get healthy, or a rollout stand still", seconds, 120)
    .addOption(new Option("--mode <octal>", "the file's permissions").argParser(fileMode).default(0o600, "0600"))
    .option("--name <name>", "what the console calls this gateway (default: host and file, or the Secret)")
    .option("--once", "sync and exit: with 1 after drift or a difference, with 2 after a failure")
    .action(lazily(() => import("@/cli/sync/sync"), "sync"));
  add(
    "verify [file]",
    "check the server's ledgers and versions, or an evidence pack or a request CSV",
    "gatebook verify --checkpoint last-month.json",
    "gatebook verify evidence-chat-20300131.jsonl",
  )
    .option("--checkpoint <file>", "also prove that the ledger extends this saved checkpoint")
    .action(async (file: string | undefined, options: Output) =>
      (await import("@/cli/verify/verify")).verify(file, options, localLedgers),
    );
}
