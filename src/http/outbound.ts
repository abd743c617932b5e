import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Agent, type Dispatcher, request } from 'undici';

const MAX_RESPONSE_BYTES = 1024 * 1024;

export interface OutboundRequest {
  method?: string;
  headers?: Record<string, string>;
  body?: string;
  /** The deadline for the whole exchange, body included. */
  signal: AbortSignal;
}

export interface OutboundResponse {
  status: number;
  headers: Dispatcher.ResponseData['headers'];
  text: string;
}

export type Send = (url: string, request: OutboundRequest) => Promise<OutboundResponse>;

/** Every request that Clowk makes: bounded in time and size, and never following a redirect. */
@Injectable()
export class Outbound implements OnApplicationShutdown {
  private readonly agent = new Agent({ maxResponseSize: MAX_RESPONSE_BYTES });

  /** For URLs that the code or the operator supplies. */
  readonly toTrustedUrl: Send = (url, options) => send(this.agent, url, options);

  async onApplicationShutdown(): Promise<void> {
    await this.agent.destroy();
  }
}

async function send(dispatcher: Agent, url: string, options: OutboundRequest): Promise<OutboundResponse> {
  const headers = { 'user-agent': 'Clowk', ...options.headers };
  const response = await request(url, { ...options, headers, dispatcher });
  return { status: response.statusCode, headers: response.headers, text: await response.body.text() };
}
