// Stands in for a web application in these examples.
import { createServer } from 'node:http';

const port = Number(process.env.PORT ?? 8000);
createServer((_, response) => response.end('ok\n')).listen(port, '127.0.0.1', () =>
  console.log(`listening on ${port}`),
);
