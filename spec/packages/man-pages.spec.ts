import { readdirSync } from 'node:fs';
import { DEFAULT_SET } from '../../cli/supervisorctl/actions/table';
import { FLAGS } from '../../cli/supervisord/command-line';
import { SECTION_KINDS } from '../../lib/config/keys/catalog';
import { bin } from '../../package.json';
import { run } from '../support/daemon';
import { scratch } from '../support/scratch';
import { unpack } from './scenarios';

test('man finds a page for every command beside PATH, with every flag, action and key and no warning', async () => {
  const files = scratch();
  await unpack(files, 'x64', '.');
  expect(readdirSync(files.path('supervisord-ts/share/man/man1'))).toHaveLength(Object.keys(bin).length);
  const env = { PATH: `${files.path('supervisord-ts/bin')}:/usr/bin`, MANWIDTH: '1000', LC_ALL: 'C.UTF-8' };
  const pages = {};
  for (const name of [...Object.keys(bin), 'supervisord.conf']) {
    const { stdout, ...rest } = await run('man', ['--warnings', name], { env }).finished;
    expect(rest).toEqual({ code: 0, stderr: '' });
    expect(stdout).toContain('supervisord-ts');
    pages[name] = stdout;
  }
  for (const name of Object.keys(FLAGS)) expect(pages.supervisord).toContain(`--${name}`);
  for (const { summary } of DEFAULT_SET.actions) expect(pages.supervisorctl).toContain(summary);
  for (const { help } of SECTION_KINDS.flatMap(({ keys }) => Object.values(keys))) {
    expect(pages['supervisord.conf'].replace(/ +/g, ' ')).toContain(help);
  }
});
