import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../config/settings';
import { eventName, type SupervisorEvent } from '../../events/events';
import { sameShape } from '../../formats/codec';
import { errorMessage } from '../../os/errors';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import type { StoredListeners } from './format';
import { ListenerPool, type SavedPool } from './pool';
import { ResultHandlers } from './result-handlers';

/** How long a shutdown waits for a pool to handle its queued events. */
const CATCH_UP_MILLISECONDS = 1000;

/** Serials go on counting across a reload, as they do in Supervisor. */
let nextSerial = 0;

const POOLS = sameShape<ReadonlyMap<string, SavedPool>, StoredListeners['pools']>();

/** Connects the groups that are listener pools to the event bus. */
export class ListenerPools implements Feature {
  readonly pools = new Map<string, ListenerPool>();
  readonly #handlers: ResultHandlers;
  /** Set while an upgrade recreates the groups. Listeners are not sent the events that this causes. */
  #inherited: ReadonlyMap<string, SavedPool> | undefined;
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    this.#handlers = new ResultHandlers(supervisor);
    supervisor.events.subscribe((event) => this.#onEvent(event));
    supervisor.addHooks({
      added: (process) => this.pools.get(process.settings.groupName)?.add(process),
      removed: (process) => this.pools.get(process.settings.groupName)?.remove(process),
      beforeGroupStops: (group) => this.#catchUp(this.pools.get(group.settings.name)),
    });
  }

  async prepare({ groups, file }: Config): Promise<void> {
    for (const group of groups.filter((each) => each.kind === 'listeners')) {
      await this.#handlers.load(group.resultHandler, file).catch((error: unknown) => {
        throw new Error(`${errorMessage(error)}\n  in result_handler of [eventlistener:${group.name}]`);
      });
    }
  }

  save(): StoredListeners {
    return { nextSerial, pools: POOLS.store(new Map([...this.pools].map(([name, pool]) => [name, pool.save()]))) };
  }

  restore(saved: StoredListeners): void {
    nextSerial = saved.nextSerial;
    this.#inherited = POOLS.load(saved.pools);
  }

  close(): void {
    for (const pool of this.pools.values()) pool.close();
    this.#handlers.close();
  }

  #onEvent(event: SupervisorEvent): void {
    if (event.type === 'group') this.#replacePool(event.groupName);
    if (this.#inherited) {
      if (event.type !== 'supervisor') return;
      for (const [name, saved] of this.#inherited) this.pools.get(name)?.restore(saved);
      this.#inherited = undefined;
      return;
    }
    const name = eventName(event);
    let serial: number | undefined;
    for (const pool of this.pools.values()) if (pool.wants(name)) pool.offer(event, name, (serial ??= nextSerial++));
  }

  #replacePool(groupName: string): void {
    this.pools.get(groupName)?.close();
    this.pools.delete(groupName);
    const group = this.#supervisor.group(groupName);
    if (group?.settings.kind !== 'listeners') return;
    const pool = new ListenerPool(group.settings, this.#handlers.get(group.settings.resultHandler), this.#supervisor);
    for (const process of group.processes) pool.add(process);
    this.pools.set(groupName, pool);
  }

  /** The other programs stop within milliseconds, which would leave a listener no time to hear of it. */
  async #catchUp(pool: ListenerPool | undefined): Promise<void> {
    const { clock } = this.#supervisor;
    const deadline = clock.now() + CATCH_UP_MILLISECONDS;
    while (pool?.isBehind && clock.now() < deadline) await sleep(2);
  }
}

export const attach = (supervisor: Supervisor): ListenerPools => new ListenerPools(supervisor);
