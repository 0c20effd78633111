import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import net from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { launch } from "@/e2e/support/gatebook";
import { test as base, expect } from "@/e2e/support/terminal";
import { startControlPlane } from "./control-plane";

export { expect };

export const PROVIDER_KEY = "sk-sample-provider-key-0123456789";

/** The kubelet's gateways cannot start with the model "crash". */
export const config = (model) => `model_list:
  - model_name: ${model}
    litellm_params:
      model: openai/gpt-4o
      api_key: ${PROVIDER_KEY}
`;

export const encode = (text) => Buffer.from(text).toString("base64");
const decode = (text) => text && Buffer.from(text, "base64").toString();

const KINDS = { deployment: "Deployment", statefulset: "StatefulSet", daemonset: "DaemonSet" };

/** Starts each gateway's pod on the Secret as it is then. One that crashes starts again and again, as a real one would. */
function playKubelet(cluster, readConfig, pods) {
  const started = new Map();
  const kubelet = { isPaused: false, isStopped: false };
  const listPods = async () => (await cluster.call("GET", `${pods}?labelSelector=app%3Dgateway`)).items;
  const loop = (async () => {
    for (; !kubelet.isStopped; await sleep(100))
      for (const { metadata } of await listPods()) {
        if (started.has(metadata.uid)) continue;
        const text = await readConfig();
        if (kubelet.isPaused || !text || text.includes("crash")) continue;
        const conditions = [{ type: "Ready", status: "True", lastTransitionTime: "2020-01-01T00:00:00Z" }];
        started.set(metadata.uid, text);
        await cluster.call("PATCH", `${pods}/${metadata.name}/status`, { status: { phase: "Running", conditions } });
      }
  })();
  return Object.assign(kubelet, {
    /** The config of each pod that serves. */
    serving: async () => (await listPods()).flatMap(({ metadata }) => started.get(metadata.uid) ?? []),
    stop: () => ((kubelet.isStopped = true), loop),
  });
}

export const test = base.extend({
  cluster: [
    async ({ playwright: _ }, provide) => {
      const cluster = await startControlPlane();
      await provide(cluster);
      await cluster.stop();
    },
    { scope: "worker", timeout: 300_000 },
  ],

  /** A namespace of the test's own, which admits only pods of the strictest security standard. */
  space: async ({ cluster }, provide) => {
    const name = `n${randomBytes(4).toString("hex")}`;
    const labels = { "pod-security.kubernetes.io/enforce": "restricted" };
    await cluster.call("POST", "/api/v1/namespaces", { metadata: { name, labels } });
    const groups = { secrets: "/api", pods: "/api", serviceaccounts: "/api", roles: "/apis/rbac.authorization.k8s.io" };
    const route = (rest) => `${groups[rest.split(/[/?]/)[0]] ?? "/apis/apps"}/v1/namespaces/${name}/${rest}`;
    const [get, post, patch, remove] = ["GET", "POST", "PATCH", "DELETE"].map(
      (method) => (rest, body) => cluster.call(method, route(rest), body),
    );
    await expect.poll(() => get("serviceaccounts/default")).toBeDefined();
    const readKey = async (secret, key) => decode((await get(`secrets/${secret}`))?.data?.[key]);
    const readConfig = () => readKey("live", "config.yaml");
    const kubelet = playKubelet(cluster, readConfig, route("pods"));
    await provide({
      name,
      get,
      post,
      patch,
      remove,
      readConfig,
      kubelet,
      editConfig: (text) => patch("secrets/live", { data: { "config.yaml": encode(text) } }),
      helm: (...args) => cluster.helm("--namespace", name, ...args),
      /** A container's variables, as the kubelet would fill them in. */
      async resolveEnv({ env }) {
        const values = {};
        for (const { name: variable, value = "", valueFrom: { secretKeyRef: from } = {} } of env)
          values[variable] = from ? await readKey(from.name, from.key) : value;
        return values;
      },
      /** A workload named "gateway" that mounts the Secret "live". */
      addGateway(kind = "deployment", spec = {}) {
        const selector = { app: "gateway" };
        const securityContext = {
          runAsNonRoot: true,
          allowPrivilegeEscalation: false,
          capabilities: { drop: ["ALL"] },
          seccompProfile: { type: "RuntimeDefault" },
        };
        const pod = {
          containers: [{ name: "gateway", image: "sample", securityContext }],
          volumes: [{ name: "config", secret: { secretName: "live" } }],
        };
        return post(`${kind}s`, {
          kind: KINDS[kind],
          apiVersion: "apps/v1",
          metadata: { name: "gateway" },
          spec: {
            ...(kind !== "daemonset" && { replicas: 2 }),
            selector: { matchLabels: selector },
            template: { metadata: { labels: selector, annotations: { theirs: "kept" } }, spec: pod },
            ...spec,
          },
        });
      },
    });
    await kubelet.stop();
  },

  /** What lies between the agent and the API server. */
  network: async ({ cluster }, provide) => {
    const sockets = new Set();
    const network = { isDown: false, cut: () => sockets.forEach((socket) => socket.destroy()) };
    const server = net.createServer((near) => {
      if (network.isDown) return near.destroy();
      const far = net.connect(cluster.port, "127.0.0.1");
      for (const [from, to] of [
        [near, far],
        [far, near],
      ]) {
        sockets.add(from);
        from.on("error", () => to.destroy()).on("close", () => (sockets.delete(from), to.end()));
        from.pipe(to);
      }
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    await provide(Object.assign(network, { port: server.address().port }));
    network.cut();
    server.close();
  },

  /** The app "chat" and the agent's chart. Sync is fetched and run with the chart's commands, variables and service account. */
  agent: async ({ admin, cluster, space, network, files }, provide) => {
    await admin.addApp(config("one"));
    const newKey = async () => ({ data: { token: encode((await admin.key(["config:deliver"], "chat")).token) } });
    await space.post("secrets", { metadata: { name: "delivery" }, ...(await newKey()) });
    const KUBECONFIG = cluster.writeKubeconfig(files.at("kubeconfig"), { tokenFile: "token" }, network.port);
    const running = [];
    const agent = {
      rotateKey: async () => space.patch("secrets/delivery", await newKey()),
      issueToken: async (spec = {}) => (await space.post("serviceaccounts/agent/token", { spec })).status.token,
      useToken: (token) => files.write("token", `${token}\n`),
      async install(values = {}) {
        const all = {
          url: admin.url,
          app: "chat",
          deliveryKey: { secretName: "delivery" },
          secret: { name: "live" },
          restart: "deployment/gateway",
          healthHold: 0,
          ...values,
        };
        const valuesFile = files.write("values.json", JSON.stringify(all));
        await space.helm("upgrade", "--install", "agent", "deploy/gatebook-agent", "--values", valuesFile);
        agent.useToken(await agent.issueToken());
      },
      pod: async () => (await space.get("deployments/agent")).spec.template.spec,
      async runInitContainer() {
        const [container] = (await agent.pod()).initContainers;
        const [node, ...args] = [...container.command, ...container.args];
        expect(node).toBe("node");
        const env = await space.resolveEnv(container);
        await promisify(execFile)(process.execPath, args, { cwd: files.at(""), env });
      },
      /** `installed` is the path of a command to run in the place of the fetched one. */
      async launch(more = [], installed = undefined) {
        const [container] = (await agent.pod()).containers;
        const [, script] = container.command;
        if (!files.read(script)) await agent.runInitContainer();
        const program = [process.execPath, installed ?? files.at(script)];
        const env = { ...files.settings, TMPDIR: files.at(""), KUBECONFIG, ...(await space.resolveEnv(container)) };
        const sync = launch([...container.args, ...more], env, program);
        running.push(sync);
        const said = () => sync.output.stdout + sync.output.stderr;
        return Object.assign(sync, {
          says: (words) => expect.poll(said).toContain(words),
          kill: () => (sync.child.kill("SIGKILL"), sync.ended),
        });
      },
      once: async (...more) => (await agent.launch(["--once", ...more])).ended,
      state: async () => (await admin.get("/apps/chat")).gateways[0],
      reaches: (state) => expect.poll(agent.state).toMatchObject(state),
      drifts: async () => (await admin.get("/apps/chat/gateways")).drifts,
    };
    await provide(agent);
    for (const { stdout, stderr } of await Promise.all(running.map((sync) => sync.kill()))) {
      await test.info().attach("sync", { body: stdout + stderr });
      expect(stdout + stderr).not.toContain(PROVIDER_KEY);
    }
  },
});
