import type { App } from "@/lib/contracts/apps";

export type Step = { label: string; instruction: string; text: string };
export type Target = Pick<App, "name" | "format"> & { origin: string };

/** `service` is missing where nothing has to be restarted, and `health` where there is no process to look at. */
type Gateway = {
  file: string;
  service?: string;
  health?: { flag: string; port: number; path: string };
  check?: string;
};

const GATEWAYS: Partial<Record<App["format"], Gateway>> = {
  litellm: { file: "config.yaml", service: "litellm", health: { flag: "--litellm", port: 4000, path: "" } },
  bifrost: { file: "config.json", service: "bifrost", health: { flag: "--health", port: 8080, path: "/health" } },
  portkey: { file: "portkey.json" },
  native: { file: "portkey.json" },
  agentgateway: {
    file: "config.yaml",
    health: { flag: "--health", port: 15021, path: "/healthz/ready" },
    check: 'agentgateway --validate-only --file "$GATEBOOK_FILE"',
  },
};
const ANY_GATEWAY: Gateway = {
  file: "config.yaml",
  service: "gateway",
  health: { flag: "--health", port: 8080, path: "/health" },
};

export const describeGateway = (format: App["format"]): Gateway => GATEWAYS[format] ?? ANY_GATEWAY;

const lines = (...all: (string | false | undefined)[]): string =>
  all.filter((line) => typeof line === "string").join("\n");
const quoteWord = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word}'`);
const toCommand = (words: string[]): string => words.map(quoteWord).join(" ");
/** systemd and Compose would fill in a variable that is meant for the shell which sync starts. */
const escapeDollars = (text: string): string => text.replaceAll("$", "$$$$");

const download = ({ origin }: Target, file = "gatebook.mjs"): string =>
  `curl -fsS ${quoteWord(`${origin}/api/v1/agent`)} -o ${file}`;

/** `read` and `printf` are built into the shell, so the key reaches neither its history nor the list of processes. */
export const askForKey = (variable: string): string => `printf 'Key: '; read -rs ${variable}; echo`;
const pipeKey = (format: string, command: string): string =>
  `${askForKey("key")}; printf '${format}' "$key" | ${command}; unset key`;
const warnOfLoopback = ({ origin }: Target): string =>
  /\/\/(?:localhost|127\.|\[::1\])/.test(origin) ? " Change Gatebook's address to one that a container can reach." : "";
const PASTE = "Run this, and paste the delivery key when it asks.";

function syncWords({ name, format }: Target, folder = ""): string[] {
  return [
    "sync",
    name,
    "--out",
    folder + describeGateway(format).file,
    ...(format === "native" ? ["--as", "portkey"] : []),
  ];
}

type Place = { agent: string; host: string; restart: (service: string) => string; hasProgram: boolean };

function safetyWords({ format }: Target, { agent, host, restart, hasProgram }: Place): string[] {
  const { service, health, check } = describeGateway(format);
  return [
    ...(service
      ? ["--exec", restart(service)]
      : ["--check", (hasProgram && check) || `node ${agent} check --strict "$GATEBOOK_FILE"`]),
    ...(health ? [health.flag, `http://${host}:${health.port}${health.path}`] : []),
  ];
}

function trial(target: Target): Step[] {
  const words = syncWords(target).map((word, index) => (index === 3 ? word.replace(/^\w+/, "delivered") : word));
  return [
    { label: "Set the key", instruction: PASTE, text: `${askForKey("GATEBOOK_TOKEN")}; export GATEBOOK_TOKEN` },
    {
      label: "Trial",
      instruction: "Download the agent, which needs only Node. This writes one file and restarts nothing.",
      text: lines(
        `${download(target)} &&`,
        `GATEBOOK_URL=${quoteWord(target.origin)} node gatebook.mjs ${toCommand(words)} --once`,
      ),
    },
  ];
}

function systemd(target: Target): Step[] {
  const [agent, unit, keyFile] = ["/opt/gatebook.mjs", `gatebook-${target.name}`, `/etc/gatebook/${target.name}.env`];
  const { service, health } = describeGateway(target.format);
  const restart = (name: string): string => `systemctl restart ${name}`;
  const words = [
    ...syncWords(target, `/etc/${service ?? (health ? target.format : "gatebook")}/`),
    ...safetyWords(target, { agent, host: "127.0.0.1", restart, hasProgram: true }),
  ];
  return [
    {
      label: "Store the key",
      instruction: PASTE,
      text: pipeKey("GATEBOOK_TOKEN=%s\\n", `sudo install -D -m 600 /dev/stdin ${keyFile}`),
    },
    {
      label: "Unit",
      instruction: `Save this as /etc/systemd/system/${unit}.service, with your gateway's file and service.`,
      text: lines(
        "[Unit]",
        "Wants=network-online.target",
        "After=network-online.target",
        "[Service]",
        `Environment=GATEBOOK_URL=${target.origin}`,
        `EnvironmentFile=${keyFile}`,
        `ExecStart=/usr/bin/env node ${agent} ${escapeDollars(toCommand(words))}`,
        "Restart=always",
        "RestartSec=5",
        "[Install]",
        "WantedBy=multi-user.target",
      ),
    },
    {
      label: "Start",
      instruction: "Download the agent, which needs only Node, and start it.",
      text: lines(`sudo ${download(target, agent)} &&`, `sudo systemctl enable --now ${unit}`),
    },
  ];
}

function compose(target: Target): Step[] {
  const { service } = describeGateway(target.format);
  const restart = (name: string): string =>
    `curl -fsS --unix-socket /var/run/docker.sock -X POST http://localhost/containers/${name}/restart`;
  const place = { agent: "/gatebook.mjs", host: service ?? target.format, restart, hasProgram: false };
  const words = ["node", place.agent, ...syncWords(target, "/config/"), ...safetyWords(target, place)];
  return [
    {
      label: "Store the key",
      instruction: `${PASTE} Keep gatebook.env out of git.`,
      text: `${download(target)}; ${pipeKey("GATEBOOK_TOKEN=%s\\n", "(umask 077; cat > gatebook.env)")}`,
    },
    {
      label: "Service",
      instruction: `Add this to compose.yaml, and mount the folder ./config in the gateway too.${warnOfLoopback(target)}${
        service
          ? ` It restarts the container named ${service} through Docker's socket, which gives it root on the host.`
          : ""
      }`,
      text: lines(
        "services:",
        "  gatebook-agent:",
        `    image: node:22${service ? "" : "-slim"}`,
        "    restart: unless-stopped",
        "    uts: host # so that its name outlasts the container",
        "    env_file: gatebook.env",
        "    environment:",
        `      GATEBOOK_URL: ${target.origin}`,
        "    volumes:",
        "      - ./gatebook.mjs:/gatebook.mjs:ro",
        "      - ./config:/config",
        service && "      - /var/run/docker.sock:/var/run/docker.sock",
        "    command: >-",
        `      ${escapeDollars(toCommand(words))}`,
      ),
    },
  ];
}

function installChart({ name, format, origin }: Target, release: string): string {
  const { file, service = format } = describeGateway(format);
  const values = {
    url: origin,
    app: name,
    "deliveryKey.secretName": release,
    "secret.name": `${service}-live`,
    "secret.key": file,
    restart: `deployment/${service}`,
  };
  const flags = Object.entries(values).map(([key, value]) => `--set-string ${quoteWord(`${key}=${value}`)}`);
  return [`helm install ${release} ./deploy/gatebook-agent`, ...flags].join(" \\\n  ");
}

function kubernetes(target: Target): Step[] {
  // Helm's names are shorter than an app's, and have no dot or underscore.
  const release = `gatebook-${target.name.replace(/[._]/g, "-")}`.slice(0, 53).replace(/-+$/, "");
  return [
    {
      label: "Store the key",
      instruction: PASTE,
      text: pipeKey("%s", `kubectl create secret generic ${release} --from-file=token=/dev/stdin`),
    },
    {
      label: "Install",
      instruction: `In a clone of Gatebook, install the chart with your gateway's Secret and workload.${warnOfLoopback(target)}`,
      text: installChart(target, release),
    },
  ];
}

function ciJob(target: Target): Step[] {
  return [
    {
      label: "Step",
      instruction:
        "Store the delivery key as the secret GATEBOOK_TOKEN, and add this step before the one that deploys the file. It is written for GitHub Actions.",
      text: lines(
        "- name: Fetch the live config",
        "  env:",
        `    GATEBOOK_URL: ${target.origin}`,
        "    GATEBOOK_TOKEN: ${{ secrets.GATEBOOK_TOKEN }}",
        "  run: |",
        '    curl -fsS "$GATEBOOK_URL/api/v1/agent" -o gatebook.mjs',
        `    node gatebook.mjs ${toCommand(syncWords(target))} --once --name ci`,
      ),
    },
  ];
}

export const AGENT_RECIPES = { "Try it": trial, systemd, Compose: compose, Kubernetes: kubernetes, "CI job": ciJob };

export type RecipeName = keyof typeof AGENT_RECIPES;
