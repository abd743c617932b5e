import { type FileHandle, open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { INestApplicationContext } from '@nestjs/common';
import type { Actor } from '#domain/events/event.js';
import type { Instance } from '#domain/instances/instance.js';
import { InstancesRepository } from '#domain/instances/instances.repository.js';
import { parseImportOptions } from '#flows/transfer/import-options.js';
import type { ImportReport } from '#flows/transfer/import-report.js';
import { type ExportOptions, UserExporter } from '#flows/transfer/user-exporter.js';
import { UserImporter } from '#flows/transfer/user-importer.js';
import { StartupError } from '#platform/config/startup-error.js';
import { Database } from '#platform/database/database.js';
import type { Cleanup } from '#server/cleanup.js';
import { openApplication } from './application.js';
import { describeImport } from './import-text.js';
import { type Result, UsageError, counted } from './output.js';

const ACTOR: Actor = { type: 'command_line' };
const BAR_WIDTH = 30;
const CLEAR_LINE = '\r\x1b[K';

/** The import's options, under Commander's camel-case names. The values of a repeated one join with commas. */
export type UsersImportOptions = { instance: string } & Partial<Record<string, string | string[] | boolean>>;

export interface UsersExportOptions extends Partial<ExportOptions> {
  instance: string;
  force?: boolean;
  json?: boolean;
}

export async function importUsers(
  path: string,
  given: UsersImportOptions,
  cleanup: Cleanup,
): Promise<Result> {
  const options = parseImportOptions((name) =>
    given[name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())]?.toString(),
  );
  const file = path === '-' ? null : await openFile(path, 'r', cleanup);
  const stats = await file?.stat();
  if (stats?.isDirectory()) throw new StartupError(`${path} is a folder. Import its files one by one.`);
  const app = await openApplication(cleanup);
  const instance = await instanceAt(app, given.instance);
  const stream = file?.createReadStream();
  const onProgress = (report: ImportReport): void => {
    if (process.stderr.isTTY)
      process.stderr.write(CLEAR_LINE + progress(report, stream?.bytesRead, stats?.size));
  };
  try {
    const source = stream ?? process.stdin;
    const report = await app
      .get(UserImporter)
      .import({ instance, options, source, actor: ACTOR, maxBytes: Infinity, onProgress });
    const failed = report.failed_total + report.memberships_failed_total > 0;
    return { json: report, text: describeImport(report), failed };
  } finally {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  }
}

export async function exportUsers(
  path: string | undefined,
  given: UsersExportOptions,
  cleanup: Cleanup,
): Promise<Result | null> {
  if (path === undefined && given.json) throw new UsageError('with --json, name a file to write');
  const format = given.format ?? (path?.toLowerCase().endsWith('.csv') ? 'csv' : 'ndjson');
  const app = await openApplication(cleanup);
  const instance = await instanceAt(app, given.instance);
  const file = path === undefined ? null : await openFile(path, given.force ? 'w' : 'wx', cleanup);
  // A file that is replaced would keep its old mode.
  if ((await file?.stat())?.isFile()) await file?.chmod(0o600);
  const users = await app
    .get(UserExporter)
    .export(instance, ACTOR, { format, withSecrets: given.withSecrets === true });
  try {
    await pipeline(users, file?.createWriteStream() ?? process.stdout);
    // Exiting drops what is still queued.
    if (!file) await new Promise((resolve) => process.stdout.write('', resolve));
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall !== 'write') throw error;
    if (code !== 'EPIPE') throw new StartupError(`Cannot write the export: ${String(code)}.`);
  }
  return path === undefined ? null : { json: { file: path, format }, text: `Wrote the users to ${path}.` };
}

async function instanceAt(app: INestApplicationContext, subdomain: string): Promise<Instance> {
  const instance = await app
    .get(InstancesRepository)
    .findBy(app.get(Database), 'subdomain', subdomain.toLowerCase());
  if (instance && !instance.internal) return instance;
  throw new StartupError(`No instance has the subdomain ${subdomain}. See: clowk instances list`);
}

async function openFile(path: string, flags: 'r' | 'w' | 'wx', cleanup: Cleanup): Promise<FileHandle> {
  try {
    const file = await open(path, flags, 0o600);
    cleanup.add(() => file.close());
    return file;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EEXIST') throw new StartupError(`${path} exists. Add --force to replace it.`);
    throw new StartupError(
      `Cannot open ${path}: ${code === 'ENOENT' ? 'no such file or folder' : String(code)}.`,
    );
  }
}

/** A pipe has no size, and so no bar. */
function progress({ created, skipped, failed_total: failed }: ImportReport, read = 0, size = 0): string {
  const rows = counted(created + skipped + failed, 'row');
  if (size === 0) return rows;
  const share = Math.min(1, read / size);
  return `[${'#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ${Math.floor(share * 100)}%  ${rows}`;
}
