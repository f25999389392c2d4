import { CTL } from '../support/console';
import { configure, program, run, section, startDaemon } from '../support/daemon';

it("is driven by Ansible's supervisorctl module", async () => {
  const d = await startDaemon([]);
  const config = configure(d, [program('web'), program('w1'), section('group:workers', { programs: 'w1' })]);
  const steps = [
    [{ name: 'web', state: 'present' }, true],
    [{ name: 'web', state: 'started' }, false],
    [{ name: 'workers:', state: 'restarted' }, true],
    [{ name: 'web', state: 'signalled', signal: 'CONT' }, true],
    [{ name: 'web', state: 'stopped' }, true],
    [{ name: 'web', state: 'absent' }, true],
  ];
  const tasks = steps.map(([step]) => ({
    'community.general.supervisorctl': { ...step, config, supervisorctl_path: CTL },
  }));
  const play = { hosts: 'localhost', connection: 'local', gather_facts: false, tasks };
  const env = {
    ...process.env,
    HOME: d.dir,
    LC_ALL: 'C.UTF-8',
    ANSIBLE_REMOTE_TEMP: d.path('remote'),
    ANSIBLE_STDOUT_CALLBACK: 'json',
    ANSIBLE_PYTHON_INTERPRETER: '/usr/bin/python3',
  };
  const playbook = d.write('play.json', JSON.stringify([play]));
  const result = await run('ansible-playbook', ['-i', 'localhost,', playbook], { env }).finished;

  expect(result).toMatchObject({ code: 0 });
  const changes = JSON.parse(result.stdout).plays[0].tasks.map(({ hosts }) => hosts.localhost.changed);
  expect(changes).toEqual(steps.map(([, changed]) => changed));
  expect(await d.client.getAllProcessInfo()).toMatchObject([{ name: 'w1', statename: 'RUNNING' }]);
}, 180_000);
