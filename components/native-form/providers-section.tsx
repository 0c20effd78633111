"use client";

import { Fragment, type ReactNode } from "react";
import type { PROVIDER_TYPES } from "@/lib/domain/formats/native-vocabulary";
import { Choice, Columns, Text, Texts } from "./fields";
import { useField } from "./form-context";
import { valueAt, type Path } from "./form-data";
import { ItemList } from "./item-list";
import { SecretField } from "./secret-field";

const DETAILS = {
  api_key: (path: Path) => <SecretField path={path} label="API key" />,
  base_url: (path: Path) => <Text path={path} label="Base URL" placeholder="The provider's default" isCode />,
  azure_api_version: (path: Path) => <Text path={path} label="Azure API version" isCode />,
  aws_region: (path: Path) => <Text path={path} label="AWS region" isCode />,
  aws_access_key: (path: Path) => <SecretField path={path} label="AWS access key" />,
  aws_secret_key: (path: Path) => <SecretField path={path} label="AWS secret key" />,
  aws_session_token: (path: Path) => <SecretField path={path} label="AWS session token" />,
  gcp_project_id: (path: Path) => <Text path={path} label="Google Cloud project" isCode />,
  gcp_region: (path: Path) => <Text path={path} label="Google Cloud region" isCode />,
  service_account_json: (path: Path) => <SecretField path={path} label="Service account JSON" isMultiline />,
};

const KEY_AND_URL = ["api_key", "base_url"];

const TYPES: Record<(typeof PROVIDER_TYPES)[number], { label: string; fields: string[] }> = {
  openai: { label: "OpenAI", fields: KEY_AND_URL },
  azure_openai: { label: "Azure OpenAI", fields: [...KEY_AND_URL, "azure_api_version"] },
  anthropic: { label: "Anthropic", fields: KEY_AND_URL },
  bedrock: { label: "Amazon Bedrock", fields: ["aws_region", "aws_access_key", "aws_secret_key", "aws_session_token"] },
  vertex_ai: { label: "Vertex AI", fields: ["gcp_project_id", "gcp_region", "service_account_json"] },
  gemini: { label: "Gemini", fields: KEY_AND_URL },
  openai_compatible: { label: "OpenAI-compatible", fields: KEY_AND_URL },
};

function Provider({ path }: { path: Path }): ReactNode {
  const { value } = useField(path);
  const usual = Object.entries(TYPES).find(([type]) => type === valueAt(value, ["type"]))?.[1].fields ?? [];
  // A field that belongs to another type is still shown while it holds a value, so that nothing is saved unseen.
  const details = Object.entries(DETAILS).filter(
    ([name]) => usual.includes(name) || valueAt(value, [name]) !== undefined,
  );
  return (
    <Columns>
      <Text path={[...path, "label"]} label="Label" isCode />
      <Choice
        path={[...path, "type"]}
        label="Type"
        options={Object.entries(TYPES).map(([type, { label }]) => ({ value: type, label }))}
      />
      <Texts
        path={[...path, "models"]}
        label="Models"
        placeholder="Type a model and press Enter"
        className="sm:col-span-2"
      />
      {details.map(([name, render]) => (
        <Fragment key={name}>{render([...path, name])}</Fragment>
      ))}
    </Columns>
  );
}

export function ProvidersSection(): ReactNode {
  return (
    <ItemList path={["providers"]} noun="provider" blankItem={{ type: "openai" }} empty="No providers yet.">
      {(path) => <Provider path={path} />}
    </ItemList>
  );
}
