{{- define "gatebook.name" -}}
{{- ternary .Release.Name (printf "%s-%s" .Release.Name .Chart.Name) (contains .Chart.Name .Release.Name) | trunc 63 | trimSuffix "-" -}}
{{- end }}

{{- define "gatebook.selector" -}}
app.kubernetes.io/name: {{ .Chart.Name }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "gatebook.metadata" -}}
name: {{ include "gatebook.name" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "gatebook.selector" . | nindent 2 }}
  app.kubernetes.io/managed-by: {{ .Release.Service }}
  helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end }}

{{- define "gatebook.fromSecret" -}}
{{ dict "secretKeyRef" (dict "name" .secretName "key" .secretKey) | toJson }}
{{- end }}
