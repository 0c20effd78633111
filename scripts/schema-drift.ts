import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { PrismaPg } from "@prisma/adapter-pg";
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from "@prisma/driver-adapter-utils";
import type { SchemaEngine } from "@prisma/schema-engine-wasm";
import * as bindings from "@prisma/schema-engine-wasm/schema_engine_bg";
import pg from "pg";
import { PACKAGE_ROOT } from "@/server/package-root";

const SCHEMA_FILE = path.join(PACKAGE_ROOT, "prisma", "schema.prisma");

export function readSchema(): string {
  return readFileSync(SCHEMA_FILE, "utf8");
}

/** The package's own entry point imports its .wasm file, which Node 20 cannot do. */
function loadEngine(): typeof SchemaEngine {
  const entry = createRequire(import.meta.url).resolve("@prisma/schema-engine-wasm");
  const module = new WebAssembly.Module(readFileSync(path.join(path.dirname(entry), "schema_engine_bg.wasm")));
  const glue = bindings as unknown as WebAssembly.ModuleImports & {
    __wbg_set_wasm: (wasm: object) => void;
    SchemaEngine: typeof SchemaEngine;
  };
  const { exports } = new WebAssembly.Instance(module, { "./schema_engine_bg.js": glue });
  glue.__wbg_set_wasm(exports);
  (exports.__wbindgen_start as () => void)();
  return glue.SchemaEngine;
}

const Engine = loadEngine();

/** The catalog's one-byte "char" columns are unknown to the adapter, so they are passed as text and then relabelled. */
function catalogAdapter(pool: pg.Pool): PrismaPg {
  let charColumns = new Set<string>();
  const query = pool.query.bind(pool) as (...args: unknown[]) => Promise<pg.QueryResult>;
  Object.assign(pool, {
    async query(...args: unknown[]) {
      const result = await query(...args);
      const fields = result.fields.filter(({ dataTypeID }) => dataTypeID === Number(pg.types.builtins.CHAR));
      for (const field of fields) field.dataTypeID = pg.types.builtins.TEXT;
      charColumns = new Set([...charColumns, ...fields.map(({ name }) => name)]);
      return result;
    },
  });
  const factory = new PrismaPg(pool);
  const connect = factory.connect.bind(factory);
  factory.connect = async () => {
    const adapter = await connect();
    const queryRaw = adapter.queryRaw.bind(adapter);
    adapter.queryRaw = async (sql) => {
      const { columnNames, columnTypes, ...rest } = await queryRaw(sql);
      const relabelled = columnTypes.map((type, at) =>
        charColumns.has(columnNames[at] ?? "") ? ColumnTypeEnum.Character : type,
      );
      return { ...rest, columnNames, columnTypes: relabelled };
    };
    return adapter;
  };
  return factory;
}

/** The SQL that would make a database match the Prisma schema; empty when it does. Triggers and checks are not compared. */
export async function schemaDrift(databaseUrl: string, schema = readSchema()): Promise<string> {
  const pool = new pg.Pool({ connectionString: databaseUrl });
  try {
    const adapter = bindMigrationAwareSqlAdapterFactory(catalogAdapter(pool));
    const engine = await Engine.new({ datamodels: [[SCHEMA_FILE, schema]] }, () => undefined, adapter);
    const files = [{ path: SCHEMA_FILE, content: schema }];
    const { exitCode, stdout } = await engine.diff({
      from: { tag: "schemaDatasource", files, configDir: PACKAGE_ROOT },
      to: { tag: "schemaDatamodel", files },
      script: true,
      exitCode: true,
      filters: { externalTables: [], externalEnums: [] },
    });
    return exitCode === 0 ? "" : (stdout ?? "");
  } finally {
    await pool.end();
  }
}
