import formBody from '@fastify/formbody';
import multipart from '@fastify/multipart';
import type { FastifyInstance } from 'fastify';
import { PublicError } from '../validation/public-error.js';

export const MAX_BODY_BYTES = 256 * 1024;

export async function registerBodyParsers(server: FastifyInstance): Promise<void> {
  const parseJson = server.getDefaultJsonParser('error', 'error');
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('application/json', { parseAs: 'string' }, (request, body: string, done) => {
    // The SDKs declare JSON even on a request that has no body.
    if (body === '') {
      done(null, undefined);
      return;
    }
    void parseJson(request, body, (error, value) =>
      done(error && new PublicError(400, 'malformed_json', 'The request body is not valid JSON'), value),
    );
  });
  await server.register(formBody);
  await server.register(multipart);
}
