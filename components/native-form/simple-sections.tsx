"use client";

import type { ReactNode } from "react";
import { Columns, Quantity, Switch, Text, Texts } from "./fields";
import { ItemList } from "./item-list";
import { SecretField } from "./secret-field";

export function GeneralSection(): ReactNode {
  return (
    <Columns>
      <Text path={["description"]} label="Description" />
      <Texts path={["tags"]} label="Tags" placeholder="Type a tag and press Enter" />
    </Columns>
  );
}

export function LimitsSection(): ReactNode {
  return (
    <div className="grid gap-x-4 gap-y-3 sm:grid-cols-3">
      <Quantity path={["limits", "requests_per_minute"]} label="Requests per minute" placeholder="No limit" />
      <Quantity path={["limits", "max_tokens_per_request"]} label="Tokens per request" placeholder="No limit" />
      <Quantity path={["limits", "timeout_seconds"]} label="Timeout in seconds" placeholder="No limit" />
    </div>
  );
}

export function ApiKeySection(): ReactNode {
  return (
    <Columns>
      <Texts
        path={["api_key_settings", "allowed_ips"]}
        label="Allowed addresses"
        placeholder="Any"
        hint="IP addresses or CIDR ranges."
      />
      <Texts path={["api_key_settings", "allowed_email_domains"]} label="Allowed email domains" placeholder="Any" />
      <Switch path={["api_key_settings", "require_identity"]} label="Require the end user's identity" />
    </Columns>
  );
}

export function JwtSection(): ReactNode {
  return (
    <>
      <Switch path={["jwt_auth", "enabled"]} label="Accept JWTs" />
      <Columns>
        <Texts path={["jwt_auth", "issuers"]} label="Issuers" />
        <Texts path={["jwt_auth", "client_ids"]} label="Client ids" />
        <Text path={["jwt_auth", "jwks_url"]} label="JWKS URL" isCode hint="Or give a public key, or a signing key." />
        <SecretField path={["jwt_auth", "signing_key"]} label="Signing key" />
        <Text
          path={["jwt_auth", "public_key_pem"]}
          label="Public key (PEM)"
          rows={2}
          isCode
          className="sm:col-span-2"
        />
      </Columns>
    </>
  );
}

export function PromptsSection(): ReactNode {
  return (
    <ItemList path={["prompt_store"]} noun="prompt" blankItem={{}} empty="No prompts yet.">
      {(path) => (
        <>
          <Text path={[...path, "id"]} label="Id" isCode />
          <Text path={[...path, "content"]} label="Content" rows={3} />
        </>
      )}
    </ItemList>
  );
}
