// Writes the migration that takes the existing ones to prisma/schema.prisma: `npm run migration -- add_widgets`.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { openPool } from "@/lib/server/platform/db/database";
import { startEmbedded } from "@/server/postgres/embedded";
import { migrate, MIGRATIONS_FOLDER } from "@/server/postgres/migrate";
import { schemaDrift } from "./schema-drift";

const [name = ""] = process.argv.slice(2);
if (!/^\w+$/.test(name)) throw new Error("Name the migration with letters, digits and underscores.");

const scratch = mkdtempSync(path.join(os.tmpdir(), "gatebook-migration-"));
const postgres = await startEmbedded(scratch);
const pool = openPool(postgres.url);
try {
  await migrate(pool);
  const sql = await schemaDrift(postgres.url);
  const folder = path.join(MIGRATIONS_FOLDER, `${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}_${name}`);
  if (sql) {
    mkdirSync(folder);
    writeFileSync(path.join(folder, "migration.sql"), sql);
  }
  console.log(sql ? `Wrote ${folder}` : "The migrations already match the schema.");
} finally {
  await pool.end();
  await postgres.stop();
  rmSync(scratch, { recursive: true });
}
