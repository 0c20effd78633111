import { defineConfig } from "prisma/config";

// Prisma downloads its schema engine before any command unless this names a file. Generating the client never runs it.
if (!process.argv.includes("migrate")) process.env.PRISMA_SCHEMA_ENGINE_BINARY ??= process.execPath;

export default defineConfig({ schema: "prisma/schema.prisma", migrations: { path: "prisma/migrations" } });
