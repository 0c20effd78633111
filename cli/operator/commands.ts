import type { Command } from "commander";

/** The commands that run where the database and the master key are. */
export function addServerCommands(program: Command): void {
  program.commandsGroup("On the server:");
  program
    .command("start")
    .description("migrate the database and serve the console and the API")
    .option("--demo", "add a sample tenant and print its passwords")
    .option("--dev", "serve from source, with hot reload")
    .action(async (options: { demo?: boolean; dev?: boolean }) => (await import("@/server/start")).start(options));

  program
    .command("backup")
    .description("write a consistent copy of everything, encrypted with the master key; Gatebook may be running")
    .argument("<file>", "a file that does not exist yet")
    .action(async (file: string) => (await import("@/server/backup/backup")).backupCommand(file));

  program
    .command("restore")
    .description("load a backup into an empty, stopped instance that has the same master key")
    .argument("<file>", "a file that backup wrote")
    .action(async (file: string) => (await import("@/server/backup/restore")).restoreCommand(file));

  program
    .command("move-logs")
    .description("move the request logs from Postgres to ClickHouse; Gatebook may be running, and it can be run again")
    .action(async () => (await import("./move-logs")).moveLogsCommand());

  program
    .command("accept-log-loss")
    .description("go on with a ClickHouse that lacks request logs which cannot be restored")
    .action(async () => (await import("./accept-log-loss")).acceptLogLossCommand());

  program
    .command("tenant")
    .description("manage tenants, on the server")
    .command("create")
    .description("create a tenant and its first admin; the password comes from GATEBOOK_ADMIN_PASSWORD or a prompt")
    .argument("<name>", "the organisation's name")
    .requiredOption("--admin <email>", "the first admin's email")
    .action(async (name: string, { admin }: { admin: string }) =>
      (await import("./create-tenant")).createTenantCommand(name, admin),
    );

  program
    .command("reset-password")
    .description("set a person's password and end their sessions, on the server; it comes from a prompt or a pipe")
    .argument("<email>", "the person's email")
    .option("--tenant <name>", "needed only when the email is in several tenants")
    .action(async (email: string, { tenant }: { tenant?: string }) =>
      (await import("./reset-password")).resetPasswordCommand(email, tenant),
    );

  program
    .command("rotate-key")
    .description("replace the master key with a generated one, or with GATEBOOK_NEW_MASTER_KEY, on the server")
    .action(async () => (await import("./rotate-key")).rotateKeyCommand());
}
