// Stands in for a web application that is passed its socket, and finishes its requests before it exits.
import { createServer } from 'node:http';

const server = createServer((_, response) => response.end(`${process.env.VERSION} ${process.pid}\n`));
process.on('SIGTERM', () => server.close());

const isPassed = process.env.LISTEN_PID === String(process.pid);
server.listen(isPassed ? { fd: 3 } : { host: '127.0.0.1', port: process.env.PORT }, () => console.log('listening'));
