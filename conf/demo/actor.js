// Plays one of the demo's programs: it logs, and uses a little CPU and memory, but serves nothing.
const { setTimeout: pause } = require('node:timers/promises');

const paint = (code, text) => `\x1b[${code}m${text}\x1b[0m`;
const between = (low, high) => Math.round(low + Math.random() * (high - low));
const oneOf = (...choices) => choices[between(0, choices.length - 1)];
const stamped = (text) => `${paint(90, new Date().toTimeString().slice(0, 8))} ${text}`;
const log = (text) => console.log(stamped(text));
const complain = (text) => console.error(stamped(text));

function work(milliseconds) {
  for (const end = performance.now() + milliseconds; performance.now() < end;);
  return milliseconds;
}

const entries = [];

/** Each is called over and over. */
const ROLES = {
  async api() {
    const status = oneOf(200, 200, 200, 200, 200, 200, 201, 304, 404, 200, 500, 200);
    const request = oneOf('GET  /products', `GET  /products/${between(1, 999)}`, 'POST /cart', 'POST /orders');
    const colour = status >= 500 ? 31 : status >= 400 ? 33 : 32;
    log(`${paint(colour, status)} ${request.padEnd(20)} ${paint(36, `${work(between(2, 30))} ms`)}`);
    if (status === 500) complain(`${paint('1;31', 'error')} ${request}: the database did not answer in time`);
    await pause(between(100, 400) * (1.5 + Math.sin(Date.now() / 5000)));
  },
  async cache() {
    entries.push(Buffer.alloc(1 << 20, 1));
    if (entries.length % 5 === 0) log(`holding ${paint(1, entries.length)} MB`);
    if (entries.length === 40) log(paint(33, `evicted ${entries.splice(0).length} MB`));
    await pause(1000);
  },
  async worker() {
    const job = `${oneOf('resize-image', 'send-invoice', 'index-product', 'sync-stock')} #${between(1000, 9999)}`;
    log(`${paint(34, 'start')} ${job}`);
    log(`${paint(32, 'done ')} ${job} in ${work(between(20, 200))} ms`);
    await pause(between(500, 5000));
  },
  async mailer() {
    log(`sent ${between(1, 9)} messages`);
    await pause(2000);
    if (Math.random() > 0.1) return;
    complain(`${paint('1;31', 'fatal')} lost the connection to the mail server`);
    process.exit(1);
  },
};

async function play(role) {
  process.on('SIGHUP', () => log(paint(35, 'got SIGHUP, reloading')));
  log(`${paint(1, role)} is up, with pid ${process.pid}`);
  for (;;) await ROLES[role]();
}

play(process.argv[2]);
