import { Agent, request } from 'undici';

/** Node does not always resolve `*.localhost`. Every name goes to loopback, so no test can leave the machine. */
export const loopback = new Agent({
  keepAliveTimeout: 500,
  maxHeaderSize: 128 * 1024,
  connect: {
    lookup: (_host, options, done) =>
      options.all ? done(null, [{ address: '127.0.0.1', family: 4 }]) : done(null, '127.0.0.1', 4),
  },
});

/** One request, with no redirect followed. `json` and `form` set the body and its type. */
export async function http(
  url,
  {
    method = undefined,
    headers = {},
    body = undefined,
    json = undefined,
    form = undefined,
    dispatcher = loopback,
  } = {},
) {
  const type = json !== undefined ? 'application/json' : form && 'application/x-www-form-urlencoded';
  const payload =
    json !== undefined ? JSON.stringify(json) : form ? new URLSearchParams(form).toString() : body;
  const response = await request(url, {
    method: method ?? (payload === undefined ? 'GET' : 'POST'),
    headers: { ...(type && { 'content-type': type }), ...headers },
    body: payload,
    dispatcher,
  });
  const text = await response.body.text();
  const isJson = text !== '' && /\bjson\b(?!l)/.test(String(response.headers['content-type']));
  return {
    status: response.statusCode,
    headers: response.headers,
    text,
    json: isJson ? JSON.parse(text) : undefined,
  };
}

/** Retries an assertion or lookup until it passes, for what happens in the background. */
export async function eventually(check, timeout = 20_000) {
  const deadline = Date.now() + timeout;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
}
