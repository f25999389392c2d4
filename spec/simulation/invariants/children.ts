import type { Observer, World } from '../world';

/** A daemon stops what it does not adopt. That takes at most `stopwaitsecs`. */
const UNCLAIMED_MILLISECONDS = 11_000;

export function childrenAreTracked(world: World): Observer {
  return {
    spawned({ isProgram, name }) {
      const twin = isProgram && world.programs.find((other) => other.name === name);
      if (twin) world.fail('no process runs twice', `${name} was spawned while pid ${twin.process.pid} runs`);
    },

    afterTask() {
      const { daemon, processes } = world;
      if (!daemon?.supervisor || !world.clients.server) return;
      const mayBeUnclaimed = world.loop.now < daemon.startedAt + UNCLAIMED_MILLISECONDS;
      for (const { isProgram, name, process } of world.children.values()) {
        if (!isProgram || processes.some(({ pid }) => pid === process.pid)) continue;
        if (!process.parent && mayBeUnclaimed) continue;
        world.fail('no child is untracked', `${name} runs as pid ${process.pid}, which status does not list`);
      }
    },

    daemonEnded({ process }, how) {
      if (how !== 'exited') return;
      const left = [...world.children.values()].find((child) => child.isProgram || child.process.parent === process);
      if (left) world.fail('no child outlives a shutdown', `${left.role} of ${left.name} still runs`);
      const kinds = [...process.descriptors.values()].map(({ inode }) => inode.kind);
      const open = kinds.filter((kind) => kind !== 'file' && kind !== 'device').join();
      // Adoption keeps one pipe of its own for good.
      if (open !== '' && open !== 'pipe,pipe') world.fail('no descriptor is leaked', `still open at the exit: ${open}`);
    },
  };
}
