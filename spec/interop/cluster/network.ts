import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { onCleanup } from '../../support/scratch';

const ip = (...args) => execFileSync('ip', args, { stdio: 'pipe' });

/** Network namespaces joined by a bridge in one more, so that nothing touches the machine's own network. */
export function network() {
  const tag = `spec-${randomBytes(4).toString('hex')}`;
  const namespace = (name) => {
    ip('netns', 'add', name);
    onCleanup(() => ip('netns', 'delete', name));
    ip('-n', name, 'link', 'set', 'dev', 'lo', 'up');
    return name;
  };
  const hub = namespace(`${tag}-hub`);
  ip('-n', hub, 'link', 'add', 'name', 'switch', 'up', 'type', 'bridge');
  let hosts = 0;
  return function addHost() {
    const [name, port, address] = [namespace(`${tag}-${++hosts}`), `port${hosts}`, `192.0.2.${hosts}`];
    const plug = (...where) => ip('-n', hub, 'link', 'set', 'dev', port, ...where);
    ip('-n', hub, 'link', 'add', 'name', port, 'up', 'type', 'veth', 'peer', 'name', 'eth0', 'netns', name);
    ip('-n', name, 'address', 'add', `${address}/24`, 'dev', 'eth0');
    ip('-n', name, 'link', 'set', 'dev', 'eth0', 'up');
    plug('master', 'switch');
    return {
      address,
      wrapper: ['ip', 'netns', 'exec', name],
      /** Its link stays up, so packets vanish without an error. */
      partition: () => plug('nomaster'),
      heal: () => plug('master', 'switch'),
    };
  };
}
