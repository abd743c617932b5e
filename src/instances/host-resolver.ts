import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { ServerConfig } from '../config/server-config.js';
import { PageError } from '../http/page-error.js';
import { excerpt } from '../validation/text.js';
import { InstanceDirectory } from './instance-directory.js';
import type { Site } from './site.js';
import { DNS_LABEL } from './subdomains.js';

const ANY_HOST = /^\/(healthz|readyz|assets\/[^/?]+)\/?(\?|$)/;

/** Gives every request its `site`. The host only selects a tenant: no URL is ever built from it. */
@Injectable()
export class HostResolver implements OnModuleInit {
  private readonly suffix: string;
  private readonly sharedHosts: Map<string, Site>;

  constructor(
    config: ServerConfig,
    private readonly directory: InstanceDirectory,
    private readonly adapterHost: HttpAdapterHost,
  ) {
    const base = config.url.hostname;
    this.suffix = `.${base}`;
    this.sharedHosts = new Map<string, Site>([
      [base, { kind: 'base' }],
      [`api.${base}`, { kind: 'api' }],
      [config.dashboardUrl.hostname, { kind: 'dashboard' }],
    ]);
    if (config.isLocalhost)
      this.sharedHosts.set('127.0.0.1', { kind: 'base' }).set('[::1]', { kind: 'base' });
  }

  onModuleInit(): void {
    // Commands run without an HTTP server.
    const adapter = this.adapterHost.httpAdapter as HttpAdapterHost['httpAdapter'] | null;
    adapter?.getInstance<FastifyInstance>().addHook('onRequest', async (request) => {
      if (!ANY_HOST.test(request.url)) request.site = await this.resolve(request.hostname);
    });
  }

  async resolve(hostname: string): Promise<Site> {
    const host = hostname.toLowerCase().replace(/\.$/, '');
    const shared = this.sharedHosts.get(host);
    if (shared) return shared;
    const label = host.endsWith(this.suffix) ? host.slice(0, -this.suffix.length) : '';
    const instance = DNS_LABEL.test(label) ? await this.directory.bySubdomain(label) : null;
    if (instance) return { kind: 'instance', instance };
    throw new PageError(404, 'unknown_host', (errors) => errors.unknownHost(excerpt(host, 253)));
  }
}
