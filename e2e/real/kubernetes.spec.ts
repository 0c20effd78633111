import { createHash } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import { mergeTests } from "@playwright/test";
import { shared } from "@/e2e/support/fixtures";
import { COMMAND } from "@/e2e/support/gatebook";
import { freePort } from "@/e2e/support/service";
import { config, encode, expect, PROVIDER_KEY, test as withCluster } from "./support/kubernetes";
import { test as withLitellm } from "./support/litellm";

const test = mergeTests(withCluster, withLitellm);

// One after another, so that they share one control plane.
test.describe.configure({ mode: "default" });

const ANNOTATION = "gatebook/config.yaml";
const twice = (model) => [config(model), config(model)];
const countRestarts = async (space) => (await space.get("deployments/gateway")).metadata.generation - 1;

test("a version reaches every pod, a hand edit is drift, and what others own stays", async ({
  admin,
  cluster,
  space,
  agent,
}) => {
  const theirs = { metadata: { name: "live", labels: { owner: "helm" }, annotations: { theirs: "kept" } } };
  await space.post("secrets", { ...theirs, data: { other: encode("kept"), "config.yaml": encode(config("old")) } });
  await space.addGateway();
  await agent.install();
  await agent.launch([], COMMAND);
  await agent.reaches({ name: `${space.name}/live:config.yaml`, state: "in_sync", version: 1, verified: true });
  expect(await space.kubelet.serving()).toEqual(twice("one"));

  await admin.edit(config("two"));
  await agent.reaches({ state: "in_sync", version: 2, verified: true });
  expect(await space.kubelet.serving()).toEqual(twice("two"));
  expect(await cluster.kubectl("-n", space.name, "rollout", "status", "deployment/gateway", "--watch=false")).toContain(
    "successfully rolled out",
  );

  await space.editConfig(config("by-hand"));
  await expect.poll(space.readConfig).toBe(config("two"));
  await agent.reaches({ state: "drifted", version: 2, verified: true });
  const [drift] = await agent.drifts();
  expect((await admin.get(`/apps/chat/drifts/${drift.id}`)).content).toContain("by-hand");

  const secret = await space.get("secrets/live");
  expect(secret.data).toEqual({ other: encode("kept"), "config.yaml": encode(config("two")) });
  expect(secret.metadata.labels).toEqual({ owner: "helm" });
  expect(secret.metadata.annotations).toEqual({ theirs: "kept", [ANNOTATION]: expect.any(String) });
  for (const telling of [PROVIDER_KEY, encode(config("two")), createHash("sha256").update(config("two")).digest("hex")])
    expect(JSON.stringify(secret.metadata)).not.toContain(telling);
  expect((await space.get("deployments/gateway")).spec.template.metadata.annotations).toEqual({
    theirs: "kept",
    "kubectl.kubernetes.io/restartedAt": expect.any(String),
  });

  await test.step("an old copy of the whole Secret is drift too, and so is deleting it during a rollout", async () => {
    await admin.edit(config("three"));
    await agent.reaches({ version: 3, verified: true });
    space.kubelet.isPaused = true;
    await space.patch("secrets/live", { metadata: { annotations: secret.metadata.annotations }, data: secret.data });
    await expect.poll(space.readConfig).toBe(config("three"));
    await space.remove("secrets/live");
    await expect.poll(space.readConfig).toBe(config("three"));
    space.kubelet.isPaused = false;
    await agent.reaches({ version: 3, verified: true, failed_version: null });
    expect((await agent.drifts()).map(({ problem }) => problem).toSorted()).toEqual([
      "The file was deleted.",
      null,
      null,
    ]);
  });
});

test("a stalled rollout is put back, and a new pod with a new key knows what the old one did", async ({
  admin,
  space,
  agent,
}) => {
  await space.addGateway();
  await agent.install();
  expect(await agent.once()).toMatchObject({ code: 0 });

  await test.step("killed during a good rollout, it follows the same one", async () => {
    space.kubelet.isPaused = true;
    await admin.edit(config("two"));
    const first = await agent.launch();
    await first.says("Following the rollout");
    await first.kill();
    space.kubelet.isPaused = false;
    expect(await agent.once()).toMatchObject({ code: 0, stdout: expect.stringContaining("Verified v2.") });
    expect([await countRestarts(space), await space.kubelet.serving()]).toEqual([2, twice("two")]);
  });

  await test.step("killed during a bad one and again during the restore, it still puts the last good config back", async () => {
    await admin.edit(config("crash"));
    const first = await agent.launch();
    await first.says("Following the rollout");
    await first.kill();
    expect(await space.readConfig()).toBe(config("crash"));
    space.kubelet.isPaused = true;
    const second = await agent.launch();
    await space.patch("deployments/gateway", { spec: { progressDeadlineSeconds: 1 } });
    await second.says("v3 failed.");
    await expect.poll(space.readConfig).toBe(config("two"));
    await second.kill();
    await space.patch("deployments/gateway", { spec: { progressDeadlineSeconds: 600 } });
    space.kubelet.isPaused = false;
    expect(await agent.once()).toMatchObject({ code: 2 });
    expect(await agent.state()).toMatchObject({
      state: "restored",
      version: 2,
      failed_version: 3,
      verified: true,
      reason: expect.stringContaining("passed its progress deadline: 1 of 2 pods are new, and 2 are available"),
    });
    await expect.poll(space.kubelet.serving).toEqual(twice("two"));
  });

  await test.step("it does not try that version again, and takes a new delivery key for no drift", async () => {
    const restarts = await countRestarts(space);
    await agent.rotateKey();
    expect(await agent.once()).toMatchObject({
      code: 2,
      stdout: expect.stringContaining("Holding v2 after v3 failed"),
    });
    expect([await countRestarts(space), await agent.drifts()]).toEqual([restarts, []]);
    await space.editConfig(config("by-hand"));
    await agent.once();
    expect([await space.readConfig(), (await agent.drifts()).length]).toEqual([config("two"), 1]);
  });
});

for (const kind of ["deployment", "statefulset", "daemonset"])
  test(`a ${kind} that stands still for the timeout is put back`, async ({ admin, space, agent }) => {
    await space.addGateway(kind);
    await agent.install({ restart: `${kind}/gateway` });
    expect(await agent.once()).toMatchObject({ code: 0 });
    await admin.edit(config("crash"));
    // Only the bad rollout has the short timeout, so that a slow machine cannot fail the good ones.
    const impatient = await agent.launch(["--health-timeout=2"]);
    await impatient.says("v2 failed.");
    await impatient.kill();
    await agent.launch();
    await agent.reaches({
      state: "restored",
      version: 1,
      failed_version: 2,
      reason: expect.stringContaining(`The rollout of the ${kind} ${space.name}/gateway stalled for 2 seconds`),
    });
    await expect.poll(space.kubelet.serving).toEqual(kind === "daemonset" ? [config("one")] : twice("one"));
  });

test("what would stop a delivery halfway is named before anything is written", async ({
  admin,
  cluster,
  space,
  agent,
}) => {
  const refusal = async (...more) => {
    const { code, stderr } = await agent.once(...more);
    expect(code).toBe(2);
    return stderr;
  };
  const canI = (...what) =>
    cluster.kubectl("-n", space.name, "auth", "can-i", `--as=system:serviceaccount:${space.name}:agent`, ...what).then(
      () => true,
      () => false,
    );
  await agent.install();
  expect(await refusal()).toBe(`Kubernetes does not have the deployment ${space.name}/gateway.\n`);
  await space.addGateway("deployment", { paused: true });
  expect(await refusal()).toContain("while it is paused");
  await space.patch("deployments/gateway", { spec: { paused: false } });
  expect(await refusal(`--kube-secret=${space.name}/delivery`)).toContain(
    `Sync may not get the secret ${space.name}/delivery. Its Role needs { apiGroups: [""], resources: [secrets], resourceNames: [delivery], verbs: [get] }. Sync may not patch`,
  );
  expect([await canI("list", "secrets"), await canI("create", "secrets"), await space.get("secrets/live")]).toEqual([
    false,
    false,
    undefined,
  ]);

  const { rules } = await space.get("roles/agent");
  await space.patch("roles/agent", { rules: [{ ...rules[0], verbs: ["get", "patch"] }, rules[1]] });
  await expect.poll(() => canI("watch", "secret/live")).toBe(false);
  expect(await refusal()).toContain(`does not have the secret ${space.name}/live. Sync may not create`);
  await space.post("secrets", { metadata: { name: "live" } });
  const sync = await agent.launch();
  await sync.says(`Sync may not watch the secret ${space.name}/live.`);
  await agent.reaches({ version: 1, verified: true });
  await space.patch("roles/agent", { rules: [rules[0], { ...rules[1], verbs: ["get"] }] });
  await expect.poll(() => canI("patch", "deployment/gateway")).toBe(false);
  await admin.edit(config("two"));
  await sync.says(`Sync may not patch the deployment ${space.name}/gateway.`);
  expect(await space.readConfig()).toBe(config("one"));
  await space.patch("roles/agent", { rules });
  await agent.reaches({ state: "in_sync", version: 2, verified: true });
  await sync.kill();

  expect(await refusal("--as=portkey")).toContain(`is kept for chat. To use it for chat as portkey instead`);
  await space.patch("secrets/live", { data: { other: encode("x".repeat(1024 * 1024 - config("two").length)) } });
  await admin.edit(config("too-long"));
  await agent.once();
  expect(await agent.state()).toMatchObject({
    state: "refused",
    version: 2,
    reason: expect.stringContaining("has room for"),
  });
});

test("it outlasts an expired token, a dropped watch and write conflicts", async ({
  admin,
  cluster,
  space,
  network,
  agent,
  files,
}) => {
  const watches = () =>
    cluster.measure("apiserver_longrunning_requests", { resource: "secrets", verb: "WATCH", scope: "resource" });
  const conflicts = () => cluster.measure("apiserver_request_total", { resource: "secrets", code: 409 });
  await agent.install({ restart: "", health: `${admin.url}/api/health` });
  await space.post("secrets", { metadata: { name: "anchor" } });
  const token = await agent.issueToken({ boundObjectRef: { apiVersion: "v1", kind: "Secret", name: "anchor" } });
  agent.useToken(token);
  // The check runs between sync's read and its write, which is where another writer has to be for a conflict.
  const meddle = (change) =>
    files.write(
      "check.sh",
      `${cluster.kubectlCommand} -n ${space.name} patch secret live -p '${JSON.stringify(change)}'`,
    );
  const sync = await agent.launch([`--check=sh '${files.write("check.sh", 'grep -q one "$GATEBOOK_FILE"')}'`]);
  await agent.reaches({ state: "in_sync", version: 1, verified: true });

  await expect.poll(watches).toBe(1);
  network.isDown = true;
  network.cut();
  await expect.poll(watches).toBe(0);
  await space.editConfig(config("unseen"));
  network.isDown = false;
  await expect.poll(watches).toBe(1);
  await expect.poll(space.readConfig).toBe(config("one"));

  const conflictsBefore = await conflicts();
  meddle({ data: { other: encode("theirs"), "config.yaml": encode(config("meanwhile")) } });
  await admin.edit(config("two"));
  await agent.reaches({ version: 2 });
  meddle({ metadata: { labels: { theirs: "kept" } } });
  expect((await space.get("secrets/live")).data).toEqual({
    other: encode("theirs"),
    "config.yaml": encode(config("two")),
  });
  expect(await agent.drifts()).toHaveLength(2);

  // The first token ends with the Secret that it is bound to, and the one that sync then finds has expired.
  agent.useToken(cluster.expire(await agent.issueToken()));
  await space.remove("secrets/anchor");
  await sync.says("Kubernetes refuses sync's credentials");
  await admin.edit(config("three"));
  agent.useToken(await agent.issueToken());
  await agent.reaches({ version: 3 });
  expect(await space.readConfig()).toBe(config("three"));
  await sync.kill();

  await space.addGateway();
  await agent.install();
  meddle({ metadata: { labels: { theirs: "again" } } });
  await admin.edit(config("four"));
  expect(await agent.once(`--check=sh '${files.at("check.sh")}'`)).toMatchObject({ code: 0 });
  expect(await conflicts()).toBeGreaterThan(conflictsBefore);
  expect((await space.get("secrets/live")).metadata.labels).toEqual({ theirs: "again" });
  expect(await space.kubelet.serving()).toEqual(twice("four"));
});

test("a failed check touches nothing, and a failed health check undoes a finished rollout", async ({
  admin,
  space,
  agent,
}) => {
  const service = http.createServer(async (_, response) => {
    response.writeHead((await space.kubelet.serving().catch(() => [])).includes(config("sick")) ? 500 : 200).end();
  });
  await once(service.listen(0, "127.0.0.1"), "listening");
  await space.addGateway();
  await agent.install({
    health: `http://127.0.0.1:${service.address().port}`,
    extraArgs: ['--check=! grep -q typo "$GATEBOOK_FILE"'],
  });
  expect(await agent.once()).toMatchObject({ code: 0 });

  await admin.edit(config("typo"));
  expect(await agent.once()).toMatchObject({ code: 2 });
  expect([(await agent.state()).state, await space.readConfig(), await countRestarts(space)]).toEqual([
    "refused",
    config("one"),
    1,
  ]);

  await admin.edit(config("sick"));
  const first = await agent.launch();
  await first.says("Reloaded the gateway.");
  await first.kill();
  const impatient = await agent.launch(["--health-timeout=0"]);
  await impatient.says("v3 failed. The health check answers 500.");
  await impatient.kill();
  await agent.launch();
  await agent.reaches({ state: "restored", version: 1, failed_version: 3 });
  await expect.poll(space.kubelet.serving).toEqual(twice("one"));
  service.close();
});

test("a finished rollout is undone when real LiteLLM has not loaded the config", async ({
  admin,
  space,
  agent,
  litellm,
  files,
}) => {
  litellm.restartOn(files.write("fixed.yaml", config("one")));
  await space.addGateway();
  await agent.install({ litellm: litellm.url });
  await agent.launch();
  await agent.reaches({ state: "in_sync", version: 1, verified: true });
  await admin.edit(config("two"));
  await agent.reaches({ state: "restored", version: 1, reason: "LiteLLM has not loaded the model `two`." });
  expect(await space.kubelet.serving()).toEqual(twice("one"));
});

test("the agent's pod is admitted, and takes only the agent that is pinned", async ({ admin, space, agent, files }) => {
  await expect(agent.install({ restart: "pod/gateway" })).rejects.toThrow("/restart");
  await agent.install({ agentSha256: "0".repeat(64) });
  await expect.poll(async () => (await space.get("pods")).items).toHaveLength(1);
  await expect(agent.runInitContainer()).rejects.toMatchObject({
    stderr: expect.stringContaining("agentSha256 pins another"),
  });
  expect(files.read("gatebook.mjs")).toBeUndefined();

  const served = await fetch(`${admin.url}/api/v1/agent`);
  const text = await served.text();
  await agent.install({ agentSha256: served.headers.get("x-gatebook-sha256") });
  await agent.runInitContainer();
  expect(files.read("gatebook.mjs")).toBe(text);
});

test("Gatebook's chart installs, its pods are admitted, and its settings start a server that passes its probes", async ({
  cluster,
  space,
  own,
  files,
}) => {
  const { databaseUrl, masterKey } = shared();
  const data = { "database-url": encode(databaseUrl), "master-key": encode(masterKey) };
  await space.post("secrets", { metadata: { name: "settings" }, data });
  const values = {
    image: { repository: "registry.example.com/gatebook" },
    url: "https://gatebook.example.com",
    database: { secretName: "settings" },
    masterKey: { secretName: "settings" },
    trustedProxies: ["10.0.0.0/8", "fd00::/8"],
    ingress: { enabled: true, tlsSecretName: "tls" },
  };
  const install = (all) =>
    space.helm("install", "gatebook", "deploy/gatebook", "--values", files.write("values.json", JSON.stringify(all)));
  await expect(install({ ...values, masterKey: {} })).rejects.toThrow("/masterKey/secretName");
  await expect(install({ ...values, admin: { email: "admin@example.com" } })).rejects.toThrow("admin.secretName");
  await install(values);
  await expect.poll(async () => (await space.get("pods")).items).toHaveLength(2);
  expect(
    (await cluster.kubectl("-n", space.name, "get", "service,ingress,pdb", "-o", "name")).trim().split("\n"),
  ).toHaveLength(3);
  expect(await space.helm("get", "all", "gatebook")).not.toContain(masterKey);

  const [container] = (await space.get("pods")).items[0].spec.containers;
  expect(container.securityContext.readOnlyRootFilesystem).toBe(true);
  // A folder cannot be made under a file, which shows that the server needs no data folder to write to.
  const here = { HOST: "127.0.0.1", GATEBOOK_DATA_DIR: `${files.write("file", "")}/data` };
  const port = await freePort();
  await own.start({ ...(await space.resolveEnv(container)), ...here, PORT: String(port) });
  for (const { httpGet } of [container.startupProbe, container.readinessProbe])
    expect((await fetch(`http://127.0.0.1:${port}${httpGet.path}`)).status).toBe(200);
});
