import { printed } from '../../support/console';
import { bin, run } from '../../support/daemon';
import { scratch } from '../../support/scratch';

const PIDPROXY = bin('pidproxy');

const WORKER = `for name in HUP USR1 USR2; do trap "echo got $name" $name; done
trap 'sleep 0.2; echo cleaned up; exit 9' TERM
echo $$ >@DIR@/pid; echo ready
while :; do sleep 0.05; done`;

async function proxied(wrapper) {
  const files = scratch();
  files.write('worker', WORKER);
  // In a group of its own, in case it ever takes 0 for a pid.
  const proxy = run(PIDPROXY, [files.path('pid'), 'sh', files.write('wrapper', wrapper)], {
    detached: true,
    stdio: 'pipe',
  });
  await printed(proxy, 'ready');
  return proxy;
}

it('passes signals to the pid in the file, waits for it, and passes the status on', async () => {
  const proxy = await proxied('sh @DIR@/worker; exit $(($? + 1))');
  for (const name of ['HUP', 'USR1', 'USR2']) {
    proxy.child.kill(`SIG${name}`);
    await printed(proxy, `got ${name}`);
  }
  proxy.child.kill('SIGTERM');
  expect(await proxy.finished).toEqual({ code: 10, stdout: expect.stringMatching(/cleaned up\n$/), stderr: '' });
});

it('does not wait for a command that outlives the stopped process', async () => {
  const proxy = await proxied('sh @DIR@/worker; exec cat');
  proxy.child.kill('SIGTERM');
  // Node closes a child's input when it exits, which ends the cat.
  expect(await proxy.finished).toMatchObject({ code: 0 });
});

it.each(['', 'junk', '0'])('stops the command itself when the pidfile holds %j', async (content) => {
  const proxy = await proxied(`echo '${content}' >@DIR@/pid; echo ready; exec sleep 600`);
  proxy.child.kill('SIGTERM');
  expect(await proxy.finished).toMatchObject({
    code: 143,
    stdout: expect.stringContaining("Can't read child pidfile"),
  });
});

it('explains a missing command', async () => {
  expect(await run(PIDPROXY, ['pid']).finished).toMatchObject({ code: 1, stdout: expect.stringContaining('Usage:') });
  expect(await run(PIDPROXY, ['pid', '/no/such']).finished).toMatchObject({
    code: 127,
    stderr: expect.stringContaining('cannot run /no/such'),
  });
});
