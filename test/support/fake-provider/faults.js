const send = (status, body, headers) => (response) =>
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(body);

/** The ways in which an endpoint can misbehave. */
export const FAULTS = {
  hang: () => undefined,
  stall: (response) => response.writeHead(200).write('{'),
  reset: (response) => response.destroy(),
  error: send(500, '{"error":"server_error"}'),
  forbidden: send(403, '{"message":"Resource not accessible by integration"}'),
  html: send(200, '<html>Service unavailable</html>', { 'content-type': 'text/html' }),
  null: send(200, 'null'),
  empty: send(200, '{}'),
  redirect: send(302, '{}', { location: '/elsewhere' }),
  huge: send(200, JSON.stringify({ padding: 'x'.repeat(3_000_000) })),
};
