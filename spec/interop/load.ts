import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { onCleanup } from '../support/scratch';

const CLIENTS = 4;
const PAUSE_MILLISECONDS = 5;

function request(port) {
  return new Promise((resolve, reject) => {
    get({ host: '127.0.0.1', port, agent: false }, (response) => {
      text(response).then((body) => resolve({ status: response.statusCode, body: body.trim() }), reject);
    }).on('error', reject);
  });
}

/** Asks over and over, each time on a new connection. Nothing is retried. */
export function steadyLoad(port) {
  const answers = new Set();
  const failures = [];
  let isOver = false;
  const client = async () => {
    for (; !isOver; await sleep(PAUSE_MILLISECONDS)) {
      const { status, body } = await request(port).catch((error) => ({ status: error.code }));
      if (status === 200) answers.add(body);
      else failures.push(status);
    }
  };
  const clients = Array.from({ length: CLIENTS }, client);
  onCleanup(() => (isOver = true));
  /** Resolves to the failures, once every request has ended. */
  const end = async () => {
    isOver = true;
    await Promise.all(clients);
    return failures;
  };
  return { answers, failures, end };
}
