import { bin as executables } from '../../package.json';
import { bin, run } from '../support/daemon';

test.each(Object.keys(executables))('%s --help gives its usage and an example', async (name) => {
  const { code, stdout } = await run(bin(name), ['--help']).finished;
  expect(stdout).toMatch(new RegExp(`^Usage: ${name}\\b[^]*\\nExamples?:\\s+${name} `));
  expect(code).toBe(0);
});

test("supvisorsctl --help lists the cluster's actions", async () => {
  expect((await run(bin('supvisorsctl'), ['--help']).finished).stdout).toContain('supvisorsctl start_application');
});

test.each(['supervisord', 'supervisorctl'])('%s takes -? for --help, after other flags too', async (name) => {
  const result = await run(bin(name), ['-c', '/no/such', '-?']).finished;
  expect(result).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Usage: /) });
});
