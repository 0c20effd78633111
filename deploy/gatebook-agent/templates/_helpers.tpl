{{- define "agent.name" -}}
{{- ternary .Release.Name (printf "%s-%s" .Release.Name .Chart.Name) (contains "agent" .Release.Name) | trunc 63 | trimSuffix "-" -}}
{{- end }}

{{- define "agent.selector" -}}
app.kubernetes.io/name: {{ .Chart.Name }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "agent.metadata" -}}
name: {{ include "agent.name" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "agent.selector" . | nindent 2 }}
  app.kubernetes.io/managed-by: {{ .Release.Service }}
  helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end }}

{{/* What both containers share. It ends inside env, so that each can add its own variables. */}}
{{- define "agent.container" -}}
image: {{ printf "%s:%s" .Values.image.repository .Values.image.tag | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
workingDir: /agent
securityContext: {{ toJson .Values.securityContext }}
resources: {{ toJson .Values.resources }}
volumeMounts:
  - { name: agent, mountPath: /agent }
  - { name: tmp, mountPath: /tmp }
  {{- range .Values.extraVolumeMounts }}
  - {{ toJson . }}
  {{- end }}
env:
  - { name: GATEBOOK_URL, value: {{ .Values.url | quote }} }
  {{- range .Values.extraEnv }}
  - {{ toJson . }}
  {{- end }}
{{- end }}
