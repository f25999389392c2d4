import { chmodSync, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { claimDirectory } from '../../../lib/config/auto-socket';
import { loadClientConfig } from '../../../lib/config/client-config';
import { scratch } from '../../support/scratch';
import { load, loadFiles, refusal } from './support';

test('reads its own sections, and no others', async () => {
  const { dir, write } = scratch();
  const file = write(
    'main.conf',
    '[supervisorctl]\nserverurl=unix://%(here)s/x/../s\ncafile=ca.pem\n[program:a]\numask=9\n' +
      '[ctlplugin:p]\nsupervisor.ctl_factory=a:b\noption=100%%',
  );
  expect(await loadClientConfig({ file, cwd: dir })).toMatchObject({
    ...{ serverurl: `unix://${dir}/s`, prompt: 'supervisor', cafile: `${dir}/ca.pem`, username: undefined },
    plugins: [{ name: 'p', factory: 'a:b', options: new Map([['option', '100%']]) }],
  });
});

test('needs [supervisorctl]', async () => {
  const { message } = await refusal(loadClientConfig({ file: (await load('')).file }));
  expect(message).toBe('.ini file does not include supervisorctl section');
});

describe('auto_socket', () => {
  test.each([
    ['main.conf', '[supervisord]\nauto_socket=true', false],
    ['main.conf', '{% if true %}\n{% endif %}', true],
    ['main.json', '{}', false],
  ])('is found from %s with %j, by any path', async (name, text, template) => {
    const { file, dir, servers } = await loadFiles({ [name]: text }, { template });
    symlinkSync(file, `${dir}/link-${name}`);
    const { serverurl } = await loadClientConfig({ file: `link-${name}`, cwd: dir, template });
    expect(serverurl).toBe(`unix://${servers[0].address.path}`);
  });

  test('differs between files, and gives way to a serverurl', async () => {
    const [one, two] = [await load('auto_socket=1'), await load('auto_socket=1\n[supervisorctl]\nserverurl=unix:///s')];
    expect(one.servers[0].address.path).not.toBe(two.servers[0].address.path);
    expect((await loadClientConfig({ file: two.file })).serverurl).toBe('unix:///s');
  });

  test('uses no directory that someone else could have prepared', () => {
    const { path } = scratch();
    const uid = process.getuid();
    claimDirectory(path('own'), uid);
    expect(statSync(path('own')).mode & 0o777).toBe(0o700);
    expect(() => claimDirectory(path('own'), uid + 1)).toThrow(`belongs to user id ${uid}`);
    symlinkSync(path('own'), path('link'));
    expect(() => claimDirectory(path('link'), uid)).toThrow('not a directory');
    mkdirSync(path('open'));
    chmodSync(path('open'), 0o770);
    expect(() => claimDirectory(path('open'), uid)).toThrow('other users have access');
  });
});
