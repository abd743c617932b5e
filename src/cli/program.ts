import { Console } from 'node:console';
import { readFileSync } from 'node:fs';
import { Command, CommanderError, Option } from 'commander';
import { packagePath } from '../config/package-root.js';
import type { Cleanup } from './cleanup.js';
import type { ExportOptions } from './config.command.js';
import type { CreateOptions } from './instances.command.js';
import { EXIT, type Result, UsageError, printError, printResult } from './output.js';

/** Runs a command and prints its result. */
type Report = (command: () => Promise<Result>) => Promise<void>;

/** Runs what the arguments name, by default `start`, and returns the exit code. */
export async function runProgram(args: string[], cleanup: Cleanup): Promise<number> {
  const program = createProgram();
  const wantsJson = (): boolean => program.opts().json === true;
  let exitCode: number = EXIT.ok;

  program
    .command('start')
    .description('migrate the database and serve (the default)')
    .action(async () => {
      if (wantsJson()) reserveStdout();
      await (await import('./start.command.js')).start(cleanup);
    });
  defineCommands(program, cleanup, async (command) => {
    reserveStdout();
    exitCode = await printResult(await command(), wantsJson());
  });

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
    .description('list the instances of every organization')
    .action(() => report(async () => (await import('./instances.command.js')).listInstances(cleanup)));
  instances
    .command('create')
    .description("create an instance in the operator's organization, and print its URL and keys")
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

  program
    .command('setup-link')
    .description("print a one-time link that makes its user an owner of the operator's organization")
    .action(() => report(async () => (await import('./setup-link.command.js')).setupLink(cleanup)));
  program
    .command('doctor')
    .description('check the settings, database, URLs, mail and providers; changes nothing')
    .action(() => report(async () => (await import('./doctor.command.js')).doctor(cleanup)));
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Whatever a service or a library prints through `console` then stays out of piped output. */
function reserveStdout(): void {
  const aside = new Console(process.stderr);
  console.log = console.info = console.debug = aside.log.bind(aside);
}
