import { freePort, run, section, startDaemon } from '../support/daemon';
import { scratch } from '../support/scratch';

it.each(['unix', 'tcp'])('hands fcgiwrap a %s socket that answers before and after a restart', async (scheme) => {
  const files = scratch();
  const address = scheme === 'unix' ? files.path('fcgi.sock') : `127.0.0.1:${await freePort()}`;
  const script = files.write(
    'hello',
    '#!/bin/sh\nprintf "Content-Type: text/plain\\r\\n\\r\\n%s" "$QUERY_STRING"',
    0o755,
  );
  const pool = section('fcgi-program:wrap', {
    command: '/usr/sbin/fcgiwrap',
    socket: `${scheme}://${address}`,
    numprocs: 2,
    process_name: 'wrap%(process_num)d',
    startsecs: 0,
    stopsignal: 'KILL',
  });
  const d = await startDaemon([pool], { files });
  const request = async (query) => {
    const env = { SCRIPT_FILENAME: script, REQUEST_METHOD: 'GET', QUERY_STRING: query };
    return (await run('/usr/bin/cgi-fcgi', ['-bind', '-connect', address], { env }).finished).stdout;
  };

  await d.reaches('wrap:wrap0', 'RUNNING');
  expect(await request('first')).toMatch(/\r\n\r\nfirst$/);
  await d.client.stopProcess('wrap:wrap0');
  expect(await request('second')).toMatch(/second$/);
  await d.client.startProcess('wrap:wrap0');
  await d.client.stopProcess('wrap:wrap1');
  expect(await request('third')).toMatch(/third$/);
});
