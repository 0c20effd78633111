import { z, type ZodType } from "zod";
import packageJson from "@/package.json";
import { content, errorAnswer } from "./common";
import type { Endpoint } from "./endpoint";
import { SUBJECTS } from "./endpoints";
import { listErrors } from "./errors";
import { exportLogs } from "./log-apis";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

export function toJsonSchema(schema: ZodType): JsonSchema {
  // Describing the input side leaves answers open to new fields, and shows times as text.
  const { $schema: _dialect, ...described } = z.toJSONSchema(schema, {
    io: "input",
    override: ({ zodSchema, jsonSchema }) => {
      if ((zodSchema as unknown) === content) Object.assign(jsonSchema, { type: ["string", "object"] });
    },
  });
  return described;
}

function jsonBody(schema: ZodType): object {
  return { content: { "application/json": { schema: toJsonSchema(schema) } } };
}

function listParameters({ path, query }: Endpoint): object[] {
  const { properties = {}, required = [] } = query ? toJsonSchema(query) : {};
  return [
    ...Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => ({
      name,
      in: "path",
      required: true,
      schema: { type: "string" },
    })),
    ...Object.entries(properties).map(([name, schema]) => ({
      name,
      in: "query",
      required: required.includes(name),
      schema,
    })),
  ];
}

function describeErrors(endpoint: Endpoint): Record<number, object> {
  const all = listErrors(endpoint);
  const mediaType = endpoint.errors === "log-export" ? "application/x-ndjson" : "application/json";
  const schema = endpoint.errors ? { type: "object" } : { $ref: "#/components/schemas/Error" };
  return Object.fromEntries(
    all.map(({ status }) => {
      const errors = all.filter((error) => error.status === status);
      const examples = Object.fromEntries(errors.map(({ code, example }) => [code, { value: example }]));
      const description = errors.map(({ meaning }) => meaning).join(" Or: ");
      return [status, { description, content: { [mediaType]: { schema, examples } } }];
    }),
  );
}

function describeOperation(operationId: string, subject: string, endpoint: Endpoint): object {
  const { summary, permission, body, accepts, keyHeader, response, status = response ? 200 : 204 } = endpoint;
  return {
    operationId,
    summary,
    tags: [subject],
    "x-permission": permission,
    security: permission === "public" ? [] : [keyHeader ? { exportKey: [] } : { bearer: [] }],
    parameters: listParameters(endpoint),
    requestBody: body ? jsonBody(body) : accepts && { content: Object.fromEntries(accepts.map((type) => [type, {}])) },
    responses: {
      [status]: { description: "Success", ...(typeof response === "object" && jsonBody(response)) },
      ...describeErrors(endpoint),
    },
  };
}

export function openApiDocument(): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const { subject, endpoints } of SUBJECTS)
    for (const [name, endpoint] of endpoints) {
      paths[endpoint.path] = {
        ...paths[endpoint.path],
        [endpoint.method.toLowerCase()]: describeOperation(name, subject, endpoint),
      };
    }
  return {
    openapi: "3.1.0",
    info: { title: "Gatebook", version: packageJson.version },
    paths,
    components: {
      securitySchemes: {
        bearer: { type: "http", scheme: "bearer", description: "A personal token or an API key" },
        exportKey: { type: "apiKey", in: "header", name: exportLogs.keyHeader },
      },
      schemas: { Error: toJsonSchema(errorAnswer) },
    },
  };
}
