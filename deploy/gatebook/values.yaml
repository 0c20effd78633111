# Required: an image that you have built from the Dockerfile. The default tag is the chart's appVersion.
image:
  repository: ""
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

# Required: the address that users see, without a path.
url: ""

# Required: existing Secrets with the address of your Postgres, and with 32 bytes in base64. One Secret may hold both.
database:
  secretName: ""
  secretKey: database-url
masterKey:
  secretName: ""
  secretKey: master-key

# Optional. Without a first admin, each pod logs a set-up link until one is used.
admin:
  email: ""
  secretName: ""
  secretKey: admin-password

# Each opens up to 18 connections to Postgres.
replicas: 2
# A new release migrates the database, which the old one must then not use. Gateways keep serving in the gap.
strategy:
  type: Recreate

# The ranges of your ingress controller's pods. Without them, everyone shares its address in the sign-in limits.
trustedProxies: []

service:
  type: ClusterIP
  port: 80
  annotations: {}

# Its host is the one in url. It has to wait more than 60 seconds for an answer, and allow large bodies.
ingress:
  enabled: false
  className: ""
  annotations: {}
  tlsSecretName: ""

# Other settings, such as those for single sign-on and mail, and the file of a database's own CA.
extraEnv: []
extraEnvFrom: []
extraVolumes: []
extraVolumeMounts: []

resources:
  requests: { cpu: 250m, memory: 512Mi }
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
