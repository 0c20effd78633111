{{- if ne (empty .Values.admin.email) (empty .Values.admin.secretName) }}
{{- fail "Set both admin.email and admin.secretName, or neither." }}
{{- end }}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "gatebook.metadata" . | nindent 2 }}
spec:
  replicas: {{ .Values.replicas }}
  strategy: {{ toJson .Values.strategy }}
  selector:
    matchLabels:
      {{- include "gatebook.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "gatebook.selector" . | nindent 8 }}
      annotations: {{ toJson .Values.podAnnotations }}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The pause before SIGTERM, and the 30 seconds that Gatebook may take after it.
      terminationGracePeriodSeconds: 40
      securityContext: {{ toJson .Values.podSecurityContext }}
      imagePullSecrets: {{ toJson .Values.imagePullSecrets }}
      nodeSelector: {{ toJson .Values.nodeSelector }}
      tolerations: {{ toJson .Values.tolerations }}
      affinity: {{ toJson .Values.affinity }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "gatebook.selector" . | nindent 14 }}
      containers:
        - name: gatebook
          image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args: [start]
          ports:
            - { name: http, containerPort: 3000 }
          env:
            - { name: HOST, value: 0.0.0.0 }
            - { name: PORT, value: "3000" }
            - { name: GATEBOOK_URL, value: {{ .Values.url | quote }} }
            - { name: GATEBOOK_TRUSTED_PROXIES, value: {{ join "," .Values.trustedProxies | quote }} }
            - { name: DATABASE_URL, valueFrom: {{ include "gatebook.fromSecret" .Values.database }} }
            - { name: GATEBOOK_MASTER_KEY, valueFrom: {{ include "gatebook.fromSecret" .Values.masterKey }} }
            {{- if .Values.admin.email }}
            - { name: GATEBOOK_ADMIN_EMAIL, value: {{ .Values.admin.email | quote }} }
            - { name: GATEBOOK_ADMIN_PASSWORD, valueFrom: {{ include "gatebook.fromSecret" .Values.admin }} }
            {{- end }}
            {{- range .Values.extraEnv }}
            - {{ toJson . }}
            {{- end }}
          envFrom: {{ toJson .Values.extraEnvFrom }}
          # A start migrates the database, which may take minutes.
          startupProbe:
            httpGet: { path: /api/health, port: http }
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 300
          readinessProbe:
            httpGet: { path: /api/health, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
          # Not /api/health, which fails while Postgres is away. A restart would not mend that.
          livenessProbe:
            tcpSocket: { port: http }
            periodSeconds: 20
            timeoutSeconds: 5
          # Lets the Service drop the pod before it stops listening.
          lifecycle:
            preStop:
              exec: { command: [sleep, "5"] }
          securityContext: {{ toJson .Values.securityContext }}
          resources: {{ toJson .Values.resources }}
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            {{- range .Values.extraVolumeMounts }}
            - {{ toJson . }}
            {{- end }}
      volumes:
        - { name: tmp, emptyDir: {} }
        {{- range .Values.extraVolumes }}
        - {{ toJson . }}
        {{- end }}
