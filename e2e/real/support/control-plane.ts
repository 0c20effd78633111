import { execFile, spawn } from "node:child_process";
import { createSign, generateKeyPairSync, randomBytes } from "node:crypto";
import { once } from "node:events";
import { closeSync, existsSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import https from "node:https";
import path from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { scratchFolder } from "@/e2e/support/gatebook";
import { freePort } from "@/e2e/support/service";

const ISSUER = "https://kubernetes.default.svc";
const program = (name) => path.join(process.env.KUBERNETES_BIN, name);
const flags = (values) => Object.entries(values).map(([name, value]) => `--${name}=${value}`);

/** Real etcd, kube-apiserver and kube-controller-manager on loopback. There is no scheduler and no kubelet. */
export async function startControlPlane() {
  const folder = scratchFolder();
  const at = (name) => path.join(folder, name);
  const [port, etcd, peer] = [await freePort(), await freePort(), await freePort()];
  const [adminToken, caFile] = [randomBytes(16).toString("hex"), at("apiserver.crt")];
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  writeFileSync(at("accounts.key"), privateKey.export({ type: "pkcs1", format: "pem" }));
  writeFileSync(at("tokens.csv"), `${adminToken},admin,admin,system:masters\n`);

  const writeKubeconfig = (file, user, serverPort = port) => {
    const cluster = { server: `https://127.0.0.1:${serverPort}`, "certificate-authority": caFile };
    const config = {
      apiVersion: "v1",
      kind: "Config",
      clusters: [{ name: "sample", cluster }],
      users: [{ name: "sample", user }],
      contexts: [{ name: "sample", context: { cluster: "sample", user: "sample" } }],
      "current-context": "sample",
    };
    writeFileSync(file, JSON.stringify(config), { mode: 0o600 });
    return file;
  };
  const kubeconfig = writeKubeconfig(at("admin.kubeconfig"), { token: adminToken });
  // Nothing is inherited, so that no setting of whoever runs the tests can lead these programs to another cluster.
  const env = { HOME: folder, KUBECONFIG: kubeconfig };

  const running = [];
  const start = (name, values) => {
    const log = openSync(at(`${name}.log`), "w");
    const child = spawn(program(name), flags(values), { env, stdio: ["ignore", log, log] });
    closeSync(log);
    running.push({ name, child, exited: once(child, "exit") });
  };
  const stop = async () => {
    await Promise.all(running.map(({ child, exited }) => (child.kill("SIGKILL"), exited)));
    rmSync(folder, { recursive: true });
  };

  /** Calls the API as the admin. Returns undefined for a 404. */
  const call = async (method, route, body) => {
    const type = method === "PATCH" ? "application/merge-patch+json" : "application/json";
    const headers = { authorization: `Bearer ${adminToken}`, "content-type": type };
    const request = https.request(`https://127.0.0.1:${port}${route}`, { method, headers, ca: readFileSync(caFile) });
    const [response] = await once(request.end(body && JSON.stringify(body)), "response");
    const answer = await text(response);
    if (response.statusCode === 404) return undefined;
    if (response.statusCode >= 300) throw new Error(`${method} ${route}: ${answer}`);
    return answer.startsWith("{") ? JSON.parse(answer) : answer;
  };
  const waitFor = async (route) => {
    while (!(existsSync(caFile) && (await call("GET", route).catch(() => undefined)))) {
      const ended = running.find(({ child }) => child.exitCode !== null);
      if (ended) {
        const log = readFileSync(at(`${ended.name}.log`), "utf8");
        await stop();
        throw new Error(`${ended.name} did not start:\n${log}`);
      }
      await sleep(200);
    }
  };

  start("etcd", {
    "data-dir": at("etcd"),
    "listen-client-urls": `http://127.0.0.1:${etcd}`,
    "advertise-client-urls": `http://127.0.0.1:${etcd}`,
    "listen-peer-urls": `http://127.0.0.1:${peer}`,
    "initial-advertise-peer-urls": `http://127.0.0.1:${peer}`,
    "initial-cluster": `default=http://127.0.0.1:${peer}`,
  });
  start("kube-apiserver", {
    "etcd-servers": `http://127.0.0.1:${etcd}`,
    "bind-address": "127.0.0.1",
    "advertise-address": "127.0.0.1",
    "secure-port": port,
    "endpoint-reconciler-type": "none",
    "service-cluster-ip-range": "10.0.0.0/24",
    "cert-dir": folder,
    "token-auth-file": at("tokens.csv"),
    "authorization-mode": "RBAC",
    "service-account-issuer": ISSUER,
    "service-account-key-file": at("accounts.key"),
    "service-account-signing-key-file": at("accounts.key"),
    "disable-admission-plugins": "TaintNodesByCondition",
  });
  await waitFor("/readyz");
  start("kube-controller-manager", {
    kubeconfig,
    controllers: "deployment,replicaset,statefulset,daemonset,serviceaccount",
    "leader-elect": false,
    "secure-port": 0,
  });
  await waitFor("/api/v1/namespaces/default/serviceaccounts/default");
  await call("POST", "/api/v1/nodes", { metadata: { name: "sample" } });

  const run = async (name, ...args) =>
    (await promisify(execFile)(program(name), [`--kubeconfig=${kubeconfig}`, ...args], { env })).stdout;
  return {
    port,
    call,
    stop,
    writeKubeconfig,
    helm: (...args) => run("helm", ...args),
    kubectl: (...args) => run("kubectl", ...args),
    /** kubectl as the admin, for a shell. */
    kubectlCommand: `'${program("kubectl")}' --kubeconfig='${kubeconfig}'`,
    /** The same token, an hour past its end. The API server issues none that lasts less than ten minutes. */
    expire(token) {
      const [header, claims] = token.split(".");
      const past = Math.floor(Date.now() / 1000) - 3600;
      const expired = { ...JSON.parse(Buffer.from(claims, "base64url")), iat: past - 600, nbf: past - 600, exp: past };
      const signed = `${header}.${Buffer.from(JSON.stringify(expired)).toString("base64url")}`;
      return `${signed}.${createSign("sha256").update(signed).sign(privateKey, "base64url")}`;
    },
    /** Adds up the API server's own metric, over the series that have all these labels. */
    async measure(metric, labels) {
      const wanted = Object.entries(labels).map(([name, value]) => `${name}="${value}"`);
      return (await call("GET", "/metrics"))
        .split("\n")
        .filter((line) => line.startsWith(`${metric}{`) && wanted.every((label) => line.includes(label)))
        .reduce((total, line) => total + Number(line.split(" ").at(-1)), 0);
    },
  };
}
