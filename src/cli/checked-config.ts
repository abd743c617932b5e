import type { ServerConfig } from '../config/server-config.js';
import { Subdomains } from '../instances/subdomains.js';
import { ProviderRegistry } from '../providers/provider-registry.js';
import { type ConfigFile, inConfigFile, readConfigFile } from '../provisioning/config-file.js';
import { EntryValidator } from '../provisioning/entry-validator.js';
import { withinPath } from '../validation/parse-input.js';

/** Reads a config file and runs every check that needs no database. */
export async function readCheckedConfig(path: string, config: ServerConfig): Promise<ConfigFile> {
  const file = readConfigFile(path, config.env);
  const validator = new EntryValidator(new ProviderRegistry(config), new Subdomains(config));
  try {
    for (const [index, entry] of file.entries.entries())
      await withinPath(`instances[${index}]`, () => validator.check(entry));
  } catch (error) {
    throw inConfigFile(path, error);
  }
  return file;
}
