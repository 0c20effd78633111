{{- if and (eq .Values.secret.name .Values.deliveryKey.secretName) (eq .Values.secret.key .Values.deliveryKey.secretKey) }}
{{- fail "secret and deliveryKey name the same key, so the config would overwrite the delivery key." }}
{{- end }}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "agent.metadata" . | nindent 2 }}
spec:
  # Two agents on one Secret would both restart the gateway.
  replicas: 1
  strategy:
    type: Recreate
  selector:
    matchLabels:
      {{- include "agent.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "agent.selector" . | nindent 8 }}
      annotations: {{ toJson .Values.podAnnotations }}
    spec:
      serviceAccountName: {{ include "agent.name" . }}
      enableServiceLinks: false
      securityContext: {{ toJson .Values.podSecurityContext }}
      imagePullSecrets: {{ toJson .Values.imagePullSecrets }}
      nodeSelector: {{ toJson .Values.nodeSelector }}
      tolerations: {{ toJson .Values.tolerations }}
      affinity: {{ toJson .Values.affinity }}
      initContainers:
        - name: fetch
          command: [node, --input-type=module, --eval]
          args:
            - |
              {{- .Files.Get "files/fetch-agent.mjs" | trim | nindent 14 }}
          {{- include "agent.container" . | nindent 10 }}
            - { name: AGENT_SHA256, value: {{ .Values.agentSha256 | lower | quote }} }
      containers:
        - name: sync
          command: [node, gatebook.mjs]
          args:
            - sync
            - {{ .Values.app | quote }}
            - --kube-secret={{ .Release.Namespace }}/{{ .Values.secret.name }}
            - --kube-key={{ .Values.secret.key }}
            - --health-timeout={{ .Values.healthTimeout }}
            - --health-hold={{ .Values.healthHold }}
            {{- range $flag, $value := dict "kube-restart" .Values.restart "name" .Values.gatewayName "health" .Values.health "litellm" .Values.litellm }}
            {{- if $value }}
            - {{ printf "--%s=%s" $flag $value | quote }}
            {{- end }}
            {{- end }}
            {{- range .Values.extraArgs }}
            - {{ quote . }}
            {{- end }}
          {{- include "agent.container" . | nindent 10 }}
            - name: GATEBOOK_TOKEN
              valueFrom:
                secretKeyRef:
                  name: {{ .Values.deliveryKey.secretName | quote }}
                  key: {{ .Values.deliveryKey.secretKey | quote }}
      volumes:
        - { name: agent, emptyDir: {} }
        - { name: tmp, emptyDir: { medium: Memory, sizeLimit: 32Mi } }
        {{- range .Values.extraVolumes }}
        - {{ toJson . }}
        {{- end }}
