import { connect } from 'node:net';
import { measure } from './measure.js';
import { LOOPBACK } from './server-process.js';
import { decodeResponse } from './wire.js';

const DRAIN_TIMEOUT_MS = 15_000;
/** One buffer serves every connection, since each read is copied out before the next. */
const readBuffer = Buffer.alloc(64 * 1024);

/**
 * A contender that keeps one request in flight on each connection. A wrong or missing answer fails the run.
 * `next()` gives `{ request, accepts(body) }`.
 */
export function requestContender(name, server, next) {
  const caller = (run) => drive({ name, port: server.port, next }, run);
  return { name, load: (plan) => measure(caller, plan, server) };
}

function drive({ name, port, next }, { deadline, latencies, signal }) {
  return new Promise((resolve, reject) => {
    let exchange, sentAt, received;
    const fail = (reason) => reject(new Error(`${name}: ${reason}`));
    const socket = connect({
      host: LOOPBACK,
      port,
      noDelay: true,
      onread: { buffer: readBuffer, callback: receive },
    });
    const overdue = setTimeout(fail, deadline - performance.now() + DRAIN_TIMEOUT_MS, 'no answer');
    socket.on('connect', send).on('error', (error) => fail(error.message));
    socket.on('close', () => {
      clearTimeout(overdue);
      fail('the connection closed');
    });

    function send() {
      sentAt = performance.now();
      if (sentAt >= deadline || signal.aborted) {
        resolve();
        socket.destroy();
        return;
      }
      exchange = next();
      received = '';
      socket.write(exchange.request);
    }

    function receive(size) {
      try {
        received += readBuffer.toString('latin1', 0, size);
        const response = decodeResponse(received);
        if (!response) return;
        if (response.status !== 200 || !exchange.accepts(response.body)) {
          throw new Error(`wrong answer: ${response.status} ${response.body}`);
        }
        latencies.push(performance.now() - sentAt);
        send();
      } catch (error) {
        socket.destroy(error);
      }
    }
  });
}

/** A `next` that visits every exchange before it repeats one, also across rounds. */
export function inTurn(exchanges) {
  let sent = 0;
  return () => exchanges[sent++ % exchanges.length];
}
