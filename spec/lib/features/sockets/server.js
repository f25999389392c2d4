// Answers each connection to the sockets that it was passed with its pid, its argument and the descriptor's number.
const { createServer } = require('node:net');

if (process.env.LISTEN_PID !== String(process.pid)) process.exit(3);
for (let fd = 3; fd < 3 + Number(process.env.LISTEN_FDS); fd++) {
  const answer = JSON.stringify({ pid: process.pid, version: process.argv[2], fd });
  createServer((connection) => connection.on('error', () => undefined).end(answer)).listen({ fd });
}
