// Decides which of another daemon's processes carry on, and stops the rest.
import { isDeepStrictEqual } from 'node:util';
import type { GroupSettings, ProcessSettings } from '../../config/settings';
import { EventBus } from '../../events/event-bus';
import type { ProcessHooks } from '../../process/hooks';
import { FASTCGI } from '../fastcgi/row';
import { SOCKETS } from '../sockets/row';
import { completeProcess } from '../../formats/complete-settings';
import type { SocketAddress } from '../../os/sockets';
import { ManagedProcess } from '../../process/managed-process';
import type { SavedProcess } from '../../process/saved';
import type { Supervisor } from '../../supervisor/supervisor';
import { runHook, runPostStopHook } from '../support/run-hook';
import { AdoptableChild } from './adoptable-child';
import { adoptionInfoOf } from './adoption-info';
import { currentRun, isAlive, reclaim, reclaimSocket } from './reclaim';
import { ConfigMatcher } from './same-config';
import type { StoredSlot } from './state-directory';

const keyOf = ({ groupName, name }: ProcessSettings) => `${groupName}:${name}`;

export class AdoptionCandidates {
  /** Those whose state holds bytes from `shutdown --keep`. It is rewritten, or a later kill would replay them. */
  readonly storedBytes = new Set<ProcessSettings>();
  /** By `group:name`. There are two of a name if the daemon was killed while replacing one. */
  readonly #unclaimed = new Map<string, StoredSlot[]>();
  readonly #reasonsToStop = new Map<StoredSlot, string>();
  /** By FastCGI group: whether the listening socket of its surviving processes could be taken over. */
  readonly #hasSocket = new Map<string, boolean>();
  readonly #matcher = new ConfigMatcher();
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor, found: readonly StoredSlot[]) {
    this.#supervisor = supervisor;
    for (const each of found) {
      const key = keyOf(each.stored.settings);
      this.#unclaimed.set(key, [...(this.#unclaimed.get(key) ?? []), each]);
    }
    // Also from those that will be stopped, so that no connection is refused meanwhile.
    for (const each of found) {
      for (const socket of each.stored.heldSockets ?? []) {
        supervisor.attached(SOCKETS)?.adopt(socket, () => reclaimSocket(each, socket.inode));
      }
    }
  }

  claim(configured: ProcessSettings, group: GroupSettings): SavedProcess | undefined {
    const { log, clock } = this.#supervisor;
    const namesakes = this.#unclaimed.get(keyOf(configured)) ?? [];
    for (const [index, found] of namesakes.entries()) {
      const earlier = completeProcess(found.stored.settings, group);
      const settings = isDeepStrictEqual(earlier, configured) ? configured : Object.freeze(earlier);
      const isSame = settings === configured || this.#matcher.matches(earlier, found.stored.scaled, configured, group);
      const reasonToStop = this.#reasonToStop(found, isSame, group);
      if (reasonToStop !== undefined) {
        this.#reasonsToStop.set(found, reasonToStop);
        continue;
      }
      namesakes.splice(index, 1);
      const { stdout, stderr, unsentInput } = found.stored;
      if (stdout.route || stderr.route || unsentInput.length > 0) this.storedBytes.add(settings);
      const pid = currentRun(found)?.pid;
      if (pid && isAlive(found)) log.write('info', `adopted: '${settings.name}' with pid ${pid}`);
      else if (pid) log.write('warn', `${settings.name} (pid ${pid}) ended while no daemon was running`);
      return { ...reclaim(found, clock), earlierSettings: settings };
    }
    return undefined;
  }

  /** Once all groups exist. Undefined if there is nothing to wait for. */
  stopUnclaimed(): Promise<unknown> | undefined {
    const stops = [...this.#unclaimed.values()].flat().flatMap((found) => {
      if (isAlive(found)) return this.#stop(found);
      found.slot.remove();
      return [];
    });
    return stops.length > 0 ? Promise.allSettled(stops) : undefined;
  }

  #reasonToStop(found: StoredSlot, hasSameConfig: boolean, group: GroupSettings): string | undefined {
    const { stored } = found;
    const { settings } = stored;
    if (stored.leaving) return 'the last daemon was stopping it';
    const socket = group.kind === 'fastcgi' ? group.socket : undefined;
    if (!hasSameConfig || !isDeepStrictEqual([stored.groupKind, stored.socket], [group.kind, socket]))
      return 'its config has changed';
    if (group.kind === 'listeners') return 'event listeners are restarted';
    if (settings.listen && isAlive(found) && !this.#supervisor.attached(SOCKETS)?.holds(settings, stored.heldSockets)) {
      return 'its socket is out of reach';
    }
    if (!socket) return undefined;
    if (!this.#hasSocket.has(group.name)) this.#hasSocket.set(group.name, this.#reclaimSocket(group.name, socket));
    return this.#hasSocket.get(group.name) ? undefined : 'its FastCGI socket is out of reach';
  }

  #reclaimSocket(groupName: string, address: SocketAddress): boolean {
    const members = [...this.#unclaimed.values()]
      .flat()
      .filter(({ stored }) => stored.settings.groupName === groupName && isDeepStrictEqual(stored.socket, address))
      .filter(isAlive);
    for (const member of members) {
      const fd = reclaimSocket(member, currentRun(member)?.stdinInode);
      if (fd === undefined) continue;
      this.#supervisor.attached(FASTCGI)?.inherit(groupName, fd, address);
      return true;
    }
    return members.length === 0;
  }

  /** Stops it by its stored settings. Features are not told, since they may know a new process by the same name. */
  async #stop(found: StoredSlot): Promise<void> {
    const { settings: daemon, clock, log, logTargets, spawnQueue, serverUrl, childLimits } = this.#supervisor;
    const { settings } = found.stored;
    const { preStopHook, postStopHook } = settings;
    const hooks: ProcessHooks = {
      beforeStop: (stopping, cancelled) =>
        preStopHook && runHook(log, stopping, 'pre_stop_hook', preStopHook, cancelled),
      // Only its hooks are launched, and they need its env files.
      adjustLaunch: (stopping, launch) => {
        for (const each of this.#supervisor.hooks) each.adjustLaunch?.(stopping, launch);
      },
    };
    const context = {
      ...{ settings: daemon, clock, log, logTargets, spawnQueue, serverUrl, childLimits },
      ...{ events: new EventBus(log, clock), hooks: [hooks], shuttingDown: true },
    };
    const saved = reclaim(found, clock);
    const child = new AdoptableChild(settings, context, adoptionInfoOf(saved.child.extension), saved.child);
    const process = new ManagedProcess(settings, child, context);
    process.restore(saved);
    const reason = this.#reasonsToStop.get(found) ?? 'it is no longer in the config';
    log.write('info', `stopping ${process.fullName} (pid ${process.pid}) of the last daemon: ${reason}`);
    await process.stopAndWait();
    if (postStopHook) await runPostStopHook(log, process, postStopHook);
    process.dispose();
    found.slot.remove();
  }
}
