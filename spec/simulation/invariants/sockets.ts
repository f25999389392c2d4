import type { Sections } from '../history';
import type { Inode } from '../machine/files';
import type { Observer, World } from '../world';

const addressesIn = (config: Sections) =>
  Object.values(config).flatMap(({ listen, numprocs }) =>
    listen && numprocs !== '0' ? listen.replace(/^\w+:\/\//, '') : [],
  );

/** For addresses that every edition of the config has named, and whose file nobody has removed. */
export function heldSocketsStayOpen(world: World): Observer {
  let constant = addressesIn(world.config);
  const held = new Map<string, Inode>();
  return {
    edited: () => (constant = constant.filter((address) => addressesIn(world.config).includes(address))),
    stepped: (step) =>
      step.do === 'remove a socket' && (constant = constant.filter((address) => address !== step.path)),

    // A program without processes has no address.
    called: ({ method, params }) => method === 'extended.scale' && params[1] === 0 && (constant = []),

    spawned({ isProgram, name, process }) {
      if (!isProgram || !world.processNamed(name)?.settings.listen) return;
      const socket = process.descriptors.get(3)?.inode;
      if (socket?.address === undefined) world.fail('a held socket stays open', `${name} was not given its socket`);
      else held.set(socket.address, socket);
    },

    afterTask() {
      for (const [address, socket] of world.daemon?.service?.isShuttingDown ? [] : held) {
        const isLost = constant.includes(address) && world.kernel.socketAt(address) !== socket;
        if (isLost) world.fail('a held socket stays open', `${address} was closed`);
      }
    },

    daemonEnded: (_, how) => how !== 'upgraded' && held.clear(),
  };
}
