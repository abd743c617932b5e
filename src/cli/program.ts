import { Console } from 'node:console';
import { readFileSync } from 'node:fs';
import 'reflect-metadata';
import { Command, CommanderError, Option } from 'commander';
import { packagePath } from '#platform/config/package-root.js';
import type { Cleanup } from '#server/cleanup.js';
import type { ExportOptions } from './config.command.js';
import type { CreateOptions } from './instances.command.js';
import { defineOperations } from './operations.js';
import { EXIT, type Result, UsageError, printError, printResult } from './output.js';
import type { UsersExportOptions, UsersImportOptions } from './users.command.js';

/** Runs a command and prints its result. One that streams to standard output has none. */
type Report = (command: () => Promise<Result | null>) => Promise<void>;

/** Runs what the arguments name, by default `start`, and returns the exit code. */
export async function runProgram(args: string[], cleanup: Cleanup, onStarted: () => void): Promise<number> {
  const program = createProgram();
  const wantsJson = (): boolean => program.opts().json === true;
  let exitCode: number = EXIT.ok;

  program
    .command('start')
    .description('migrate the database and serve (the default)')
    .action(async () => {
      if (wantsJson()) reserveStdout();
      await (await import('#server/start.js')).start(cleanup, onStarted);
    });
  const report: Report = async (command) => {
    reserveStdout();
    const result = await command();
    if (result) exitCode = await printResult(result, wantsJson());
  };
  defineCommands(program, cleanup, report);
  defineOperations(program, cleanup, report);

  try {
    await program.parseAsync(args.every((arg) => arg === '--json') ? ['start', ...args] : args, {
      from: 'user',
    });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) return printError(error, wantsJson());
    if (error.exitCode === 0) return EXIT.ok;
    const problem = error.code === 'commander.help' ? 'name one of the commands' : error.message;
    return printError(new UsageError(problem.replace(/^error: /, '')), wantsJson());
  }
}

function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
  return new Command('clowk')
    .description('An authentication broker. Settings come from the environment, or from .env.')
    .version(version)
    .option('--json', 'print only JSON on standard output')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .exitOverride();
}

/** Each command's code is imported when it runs, so that `--help` loads neither Nest nor Prisma. */
function defineCommands(program: Command, cleanup: Cleanup, report: Report): void {
  program
    .command('migrate')
    .description('apply pending database migrations')
    .action(() => report(async () => (await import('./migrate.command.js')).migrateDatabase(cleanup)));

  const config = program.command('config').description('check, apply or export a config file');
  config
    .command('check')
    .description('validate a config file, without a database')
    .argument('[file]', 'default: CLOWK_CONFIG')
    .action((file?: string) => report(async () => (await import('./config.command.js')).checkConfig(file)));
  config
    .command('apply')
    .description('create or update the instances of a config file, all or none')
    .argument('[file]', 'default: CLOWK_CONFIG')
    .action((file?: string) =>
      report(async () => (await import('./config.command.js')).applyConfig(file, cleanup)),
    );
  config
    .command('export')
    .description("write the operator's instances as a config file")
    .argument('[file]', 'default: standard output')
    .option('--with-secrets', 'include secret keys and provider secrets')
    .option('--force', 'replace the file if it exists')
    .action((file: string | undefined, options: ExportOptions) =>
      report(async () => (await import('./config.command.js')).exportConfig(file, options, cleanup)),
    );

  const instances = program.command('instances').description('list or create instances');
  instances
    .command('list')
    .description('list the instances of every workspace')
    .action(() => report(async () => (await import('./instances.command.js')).listInstances(cleanup)));
  instances
    .command('create')
    .description("create an instance in the operator's workspace, and print its URL and keys")
    .argument('<subdomain>')
    .option('--app <name>', 'the app that it belongs to (default: the subdomain)')
    .addOption(
      new Option('--environment <name>').choices(['development', 'production']).default('development'),
    )
    .option('--redirect-uri <uri>', 'where tokens may be sent; repeatable', collect)
    .option('--provider <name>', 'enable a provider with built-in credentials; repeatable', collect)
    .action((subdomain: string, options: CreateOptions) =>
      report(async () =>
        (await import('./instances.command.js')).createInstance(subdomain, options, cleanup),
      ),
    );

  defineUsersCommands(program.command('users').description('import or export users'), cleanup, report);

  program
    .command('setup-link')
    .description("print a one-time link that makes its user an owner of the operator's workspace")
    .option('--workspace <id>', 'an invitation to own this workspace instead')
    .action(({ workspace }: { workspace?: string }) =>
      report(async () => (await import('./setup-link.command.js')).setupLink(workspace, cleanup)),
    );
  program
    .command('doctor')
    .description('check the settings, database, URLs, mail and providers; changes nothing')
    .action(() => report(async () => (await import('./doctor.command.js')).doctor(cleanup)));
}

function defineUsersCommands(users: Command, cleanup: Cleanup, report: Report): void {
  users
    .command('import')
    .description('import from another service’s export, a framework’s table, or any CSV or JSON')
    .argument('<file>', 'or - for standard input')
    .requiredOption('--instance <subdomain>')
    .option('--dry-run', 'report what would happen, and change nothing')
    .option('--format <name>', 'default: detected')
    .option('--map <source=field>', 'read a column as this field; may be repeated', collect)
    .option('--realm <name>', 'Keycloak: which realm, if the file has several')
    .option('--table <name>', 'pg_dump: which table holds the users')
    .option('--allow-unread-locks', 'admit users whose rows have an unread sign of a lock or a ban')
    .option('--allow-lost-second-step', 'admit users whose second step cannot be carried over')
    .option('--read-organizations', 'read columns such as organization and organization_roles as memberships')
    .option('--webhooks', 'send a webhook for each new user, organization and membership')
    .option('--assume-verified', 'count addresses as verified where the file does not say')
    .option('--date-order <order>', 'dmy or mdy, for dates such as 01/02/2024')
    .option('--encoding <name>', 'of a file that is not Unicode (default: windows-1252)')
    .addOption(new Option('--pepper <text>', 'Devise: config.pepper').env('DEVISE_PEPPER'))
    .addOption(new Option('--signer-key <base64>', 'Firebase: base64_signer_key').env('FIREBASE_SIGNER_KEY'))
    .option('--salt-separator <base64>', 'Firebase: base64_salt_separator (default: Bw==)')
    .option('--rounds <number>', 'Firebase: rounds (default: 8)')
    .option('--mem-cost <number>', 'Firebase: mem_cost (default: 14)')
    .action((file: string, options: UsersImportOptions) =>
      report(async () => (await import('./users.command.js')).importUsers(file, options, cleanup)),
    );
  users
    .command('export')
    .description("write an instance's users in a form that can be imported again")
    .argument('[file]', 'default: standard output')
    .requiredOption('--instance <subdomain>')
    .addOption(
      new Option('--format <name>', 'default: csv for a .csv file, else ndjson').choices(['ndjson', 'csv']),
    )
    .option('--with-secrets', 'include password hashes, TOTP secrets and passkeys')
    .option('--force', 'replace the file if it exists')
    .action((file: string | undefined, _: unknown, command: Command) => {
      const options = command.optsWithGlobals<UsersExportOptions>();
      return report(async () => (await import('./users.command.js')).exportUsers(file, options, cleanup));
    });
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Whatever a service or a library prints through `console` then stays out of piped output. */
function reserveStdout(): void {
  const aside = new Console(process.stderr);
  console.log = console.info = console.debug = aside.log.bind(aside);
}
