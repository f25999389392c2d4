// A qemu guest with systemd and no network. It takes commands on its second serial port.
import { mkdirSync, symlinkSync } from 'node:fs';
import { run } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';
import { copyRoot, onHost, outputOf } from './support';

const PATIENCE = 600_000;

/** A request is a line of base64. A reply is a line with the exit code, and then the output in base64. */
const AGENT = `#!/bin/sh
exec <>/dev/ttyS1 >&0
stty raw -echo
echo ready
while read -r line; do
  sh -ec "$(echo "$line" | base64 -d)" </dev/null >/run/output 2>&1
  echo "$? $(base64 -w0 /run/output)"
done
`;

const AGENT_UNIT = `[Unit]
After=multi-user.target
[Service]
Environment=DEBIAN_FRONTEND=noninteractive
ExecStart=/agent
`;

/** `prepare` may change the root before it becomes a disk. */
export async function startGuest(prepare) {
  const root = await copyRoot('guest');
  root.write('agent', AGENT, 0o755);
  root.write('etc/systemd/system/agent.service', AGENT_UNIT);
  mkdirSync(root.path('etc/systemd/system/graphical.target.wants'), { recursive: true });
  symlinkSync('../agent.service', root.path('etc/systemd/system/graphical.target.wants/agent.service'));
  await prepare(root);
  const files = scratch();
  await onHost('mke2fs', '-q', '-t', 'ext4', '-d', root.dir, files.path('disk'), '3G');
  const options = {
    ...{ accel: 'tcg', cpu: 'Nehalem', m: '2048', nic: 'none', display: 'none', monitor: 'none' },
    kernel: root.path('vmlinuz'),
    initrd: root.path('initrd.img'),
    append: 'root=/dev/vda rw console=ttyS0 quiet systemd.mask=serial-getty@ttyS0.service',
    drive: `file=${files.path('disk')},format=raw,if=virtio,cache=unsafe`,
  };
  const args = Object.entries(options).flatMap(([name, value]) => [`-${name}`, value]);
  const ports = ['-serial', `file:${files.path('console')}`, '-serial', 'stdio'];
  const qemu = run('qemu-system-x86_64', [...args, ...ports], { stdio: 'pipe' });

  let linesRead = 0;
  async function readLine(what) {
    const hasLine = () => qemu.stdout.split('\n').length > linesRead + 1;
    await until(() => hasLine() || qemu.child.exitCode !== null, what, PATIENCE).catch(() => undefined);
    if (!hasLine()) throw new Error(`no answer to ${what}\n${qemu.stderr}${files.read('console').slice(-4000)}`);
    return qemu.stdout.split('\n')[linesRead++];
  }
  const send = (line) => qemu.child.stdin.write(`${Buffer.from(line).toString('base64')}\n`);
  async function sh(line) {
    send(line);
    const [code, output] = (await readLine(line)).split(' ');
    return outputOf({ code: Number(code), stdout: `${Buffer.from(output, 'base64')}`, stderr: `from: ${line}` });
  }
  async function reboot() {
    send('systemctl reboot');
    while (!(await readLine('the reboot')).endsWith('ready'));
  }
  await readLine('the boot');
  return { sh, reboot };
}
