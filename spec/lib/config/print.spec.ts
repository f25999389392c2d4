import { printableConfig, printableProcess } from '../../../lib/config/print';
import { load, processWith, setVariables } from './support';

test('masks every kind of secret', async () => {
  setVariables({ VNC_PASSWORD: 'hunter2-outer' });
  const config = await load(`environment=API_KEY=hunter2
[inet_http_server]
port=127.0.0.1:1
username=admin
password=hunter2
readonly_username=viewer
readonly_password=hunter2
[rpcinterface:x]
supervisor.rpcinterface_factory=a:b
cluster_secret=hunter2
[program:a]
command=run --token=hunter2-a --password "hunter2 b" %(ENV_VNC_PASSWORD)s --port=80
environment=DB="pg://u:hunter2@x@db/name",PWD=/srv,__proto__=1
ready_check=http://u:hunter2-c@localhost/`);
  const text = JSON.stringify(printableConfig(config));
  expect(text).not.toContain('hunter2');
  expect(text).toContain('--port=80');
  expect(text).toContain('{"API_KEY":"********","DB":"pg://u:********@db/name","PWD":"/srv","__proto__":"1"}');
  expect(JSON.parse(text).servers[0].credentials).toEqual({ username: 'admin', password: '********' });
});

test('gives plain JSON values, with null for what is unset', async () => {
  const printed = printableProcess(await processWith('environment=TOKEN=hunter2', 'command=run %(ENV_TOKEN)s'));
  expect(printed).toMatchObject({ name: 'a', command: 'run ********', directory: null, exitcodes: [0] });
  expect(JSON.parse(JSON.stringify(printed))).toEqual(printed);
});
