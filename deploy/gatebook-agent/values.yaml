# Required: Gatebook's address as this cluster reaches it, and the app to deliver.
url: ""
app: ""

# Required: an existing Secret that holds a key with the scope config:deliver.
deliveryKey:
  secretName: ""
  secretKey: token

# Required: the Secret that the gateway mounts, in the release's namespace. The chart does not own it.
secret:
  name: ""
  key: config.yaml
  # Lets the agent make this one Secret when it is missing.
  mayCreate: true

# deployment/NAME, statefulset/NAME or daemonset/NAME. Without it, nothing is restarted or verified.
restart: ""

# What the console calls this gateway. Give each cluster its own. The default is the Secret's name and key.
gatewayName: ""

# The addresses for --health and --litellm, such as http://litellm:4000.
health: ""
litellm: ""
# How long a rollout may stand still. It has to cover pulling the image and starting one pod.
healthTimeout: 300
healthHold: 10

# The SHA-256 of the one agent that may run. Without it, each new pod runs the agent that Gatebook serves.
agentSha256: ""

# Any image with Node 20.19 or later.
image:
  repository: node
  tag: 20-bookworm-slim
  pullPolicy: IfNotPresent
imagePullSecrets: []

extraArgs: []
# These three reach both containers, as NODE_EXTRA_CA_CERTS and its file must.
extraEnv: []
extraVolumes: []
extraVolumeMounts: []

resources:
  requests: { cpu: 20m, memory: 128Mi }
  limits: { memory: 512Mi }
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 1000
  runAsGroup: 1000
  fsGroup: 1000
  seccompProfile: { type: RuntimeDefault }
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
