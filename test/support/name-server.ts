import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { afterAll } from '@jest/globals';
import dns from 'dns-packet';

const sockets = [];
afterAll(() => sockets.forEach((socket) => socket.close()));

/** A DNS server on loopback. `txt` maps a name to its records. Returns the value for `CLOWK_DNS_SERVERS`. */
export async function startNameServer(txt) {
  const socket = createSocket('udp4', (packet, { port, address }) => {
    const query = dns.decode(packet);
    const { name } = query.questions[0];
    const answers = (txt.get(name) ?? []).map((data) => ({ type: 'TXT', name, data }));
    socket.send(dns.encode({ ...query, type: 'response', answers, additionals: [] }), port, address);
  });
  sockets.push(socket);
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${socket.address().port}`;
}
