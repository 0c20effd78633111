import { z } from "zod";
import { TOPICS, WEBHOOK_KINDS } from "@/lib/domain/notifications";
import { openEnum, pageSchema, pageQuery, requiredText, time } from "./common";
import { endpoint } from "./endpoint";

export const listNotifications = endpoint({
  method: "GET",
  path: "/api/v1/me/notifications",
  summary: "The signed-in person's notifications",
  permission: "person",
  query: pageQuery,
  response: pageSchema(
    z.object({
      id: z.string(),
      topic: z.string(),
      text: z.string(),
      path: z.string(),
      read: z.boolean(),
      created_at: time,
    }),
  ).extend({
    unread: z.int(),
    email: z.boolean().nullable().describe("Whether they also come by email. Null if the server sends none."),
  }),
});

export const updateNotifications = endpoint({
  method: "PATCH",
  path: "/api/v1/me/notifications",
  summary: "Mark all as read, or switch emails on or off",
  permission: "person",
  body: z.strictObject({ read: z.literal(true).optional(), email: z.boolean().optional() }),
});

const webhook = z.object({
  id: z.string(),
  name: z.string(),
  kind: openEnum(WEBHOOK_KINDS),
  host: z.string(),
  topics: z.array(z.string()),
  disabled: z.boolean().describe("Its receiver answered 410. A test that succeeds switches it on again."),
  created_at: time,
});
export type Webhook = z.infer<typeof webhook>;

export const listWebhooks = endpoint({
  method: "GET",
  path: "/api/v1/webhooks",
  summary: "The tenant's webhooks, and whether the server can send email",
  permission: "administer",
  query: pageQuery,
  response: pageSchema(webhook).extend({ sends_email: z.boolean() }),
});

export const createWebhook = endpoint({
  method: "POST",
  path: "/api/v1/webhooks",
  summary: "Add a webhook. Its signing secret is shown only in this answer, and its address never again",
  permission: "administer",
  body: z.strictObject({
    name: requiredText(100),
    url: z.url({ protocol: /^https?$/, error: "Expected an http or https address." }).max(2000),
    kind: z.enum(WEBHOOK_KINDS).default("standard"),
    topics: z
      .array(z.enum(TOPICS))
      .min(1)
      .max(TOPICS.length)
      .default([...TOPICS]),
  }),
  response: webhook.extend({ secret: z.string() }),
  status: 201,
});

export const deleteWebhook = endpoint({
  method: "DELETE",
  path: "/api/v1/webhooks/{id}",
  summary: "Remove a webhook",
  permission: "administer",
});

export const listDispatches = endpoint({
  method: "GET",
  path: "/api/v1/dispatches",
  summary: "The delivery log of emails and webhooks",
  permission: "administer",
  query: pageQuery,
  response: pageSchema(
    z.object({
      id: z.string(),
      recipient: z.string(),
      text: z.string(),
      status: openEnum(["pending", "delivered", "failed"]),
      attempts: z.int(),
      result: z.string().nullable(),
      due_at: time.nullable(),
      created_at: time,
    }),
  ),
});

export const sendTest = endpoint({
  method: "POST",
  path: "/api/v1/dispatches",
  summary: "Queue a test message: to a webhook, or else by email to the caller",
  refusals: ["not_found"],
  permission: "administer",
  body: z.strictObject({ webhook_id: z.string().max(100).optional() }),
});

export const waitForNews = endpoint({
  method: "GET",
  path: "/api/v1/me/news",
  summary: "Server-sent events for the console, which say only that a request, a version or a gateway has changed",
  permission: "person",
  response: "file",
});
