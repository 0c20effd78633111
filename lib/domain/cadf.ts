// The vocabulary of the audit API. Gatebook's own events use a part of it, and a filter may name any of it.

export const ACTIONS = [
  "create",
  "read",
  "update",
  "delete",
  "authenticate",
  "authorize",
  "access",
  "enable",
  "disable",
  "start",
  "stop",
  "backup",
  "restore",
  "export",
  "import",
] as const;
export const OUTCOMES = ["success", "failure", "pending"] as const;
export const EVENT_TYPES = ["activity", "monitor", "control"] as const;
export const RESOURCE_TYPES = [
  "user",
  "api_key",
  "system",
  "provider",
  "virtual_key",
  "team",
  "customer",
  "role",
  "permission",
  "guardrail",
  "mcp_client",
  "mcp_tool_group",
  "plugin",
  "config",
  "session",
  "inference",
] as const;

export type Action = (typeof ACTIONS)[number];
export type Outcome = (typeof OUTCOMES)[number];
export type EventType = (typeof EVENT_TYPES)[number];
export type ResourceType = (typeof RESOURCE_TYPES)[number];
