import { sh } from '../lib/features/support';
import { isRoot, program, startDaemon } from '../support/daemon';
import { until } from '../support/until';

// As root it sends in its parent's name, and otherwise in its own.
it.each(isRoot ? [undefined, 'nobody'] : [undefined])(
  'hears systemd-notify from a script, with user=%s',
  async (user) => {
    const script =
      'for i in $(seq 20); do systemd-notify --ready || exit; done; systemd-notify --status="it has returned"; exec sleep 600';
    const d = await startDaemon([program('a', sh(script), { ready_check: 'notify', user })]);
    await until(async () => (await d.info('a')).description.endsWith(', it has returned'));
    expect((await d.ctl('status')).stdout).toMatch(/^a +RUNNING +pid \d+, uptime [\d:]+, it has returned$/m);
    expect(d.read('supervisord.log')).not.toContain('ignoring');
  },
);
