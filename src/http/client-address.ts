import type { FastifyRequest } from 'fastify';
import ipaddr from 'ipaddr.js';

/** The peer's address, or the one forwarded by a proxy in `CLOWK_TRUSTED_PROXIES`. */
export function clientAddress(request: FastifyRequest): string {
  // Some proxies append the client's port.
  const forwarded = ((request.ip as string | undefined) ?? '').replace(
    /^\[(.+)\](:\d+)?$|^([\d.]+):\d+$/,
    '$1$3',
  );
  const address = ipaddr.isValid(forwarded) ? forwarded : (request.socket.remoteAddress ?? '0.0.0.0');
  return ipaddr.process(address.replace(/%.*/, '')).toString();
}
