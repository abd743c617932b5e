import { Injectable } from '@nestjs/common';
import { ServerConfig } from '../config/server-config.js';
import type { Connection, Instance } from '../instances/instance.js';
import { github } from './github/github.provider.js';
import { google } from './google/google.provider.js';
import type { Credentials, Provider } from './provider.js';

/** In the order of their buttons. */
const PROVIDERS = [google, github];

/** A connection that can sign someone in now. */
export interface UsableConnection {
  connection: Connection;
  provider: Provider;
  credentials: Credentials;
  custom: boolean;
  label: string;
}

@Injectable()
export class ProviderRegistry {
  readonly providers: readonly Provider[];

  constructor(private readonly config: ServerConfig) {
    this.providers = PROVIDERS.map((create) => create(config.env));
  }

  find(type: string): Provider | undefined {
    return this.providers.find((provider) => provider.type === type);
  }

  /** The instance's connections that are enabled and have credentials. */
  usable(instance: Instance): UsableConnection[] {
    return this.providers.flatMap((provider) =>
      instance.connections.flatMap((connection) => {
        if (connection.type !== provider.type || !connection.enabled) return [];
        const custom = connection.options.use_custom_credentials === true;
        const credentials = custom
          ? ({ ...connection.options, ...connection.secrets } as Credentials)
          : provider.builtIn;
        return credentials ? [{ connection, provider, credentials, custom, label: provider.label }] : [];
      }),
    );
  }

  findUsable(instance: Instance, name: string): UsableConnection | undefined {
    return this.usable(instance).find(({ connection }) => connection.name === name);
  }

  /** On the base host, so that one registered URL serves every instance. */
  callbackUrl(connection: Pick<Connection, 'id' | 'type'>): string {
    return `${this.config.url.origin}/oauth/${connection.type}/callback`;
  }
}
