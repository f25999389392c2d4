import type { ProcessSettings } from '../../config/settings';
import type { Cancel } from '../../os/clock';
import type { ManagedProcess } from '../../process/managed-process';
import type { ProcessRecord } from '../../process/phases';
import type { Supervisor } from '../../supervisor/supervisor';
import { changesOf } from '../changes';
import type { PlannedStart } from '../prepare-starts';
import type { ChangeReport } from '../report';
import type { Rollout } from '../rollout';
import type { GroupMoves } from './group-moves';
import { settingsAfter } from './group-settings';
import { settingsOf, type Move } from './move';
import type { Stage } from './plan';
import { groupFor, inheritance, setGroup } from './replace';

/** Makes the moves of one apply, or their opposites. */
export class Mover {
  /** The moves of the apply that have been made, and not undone. */
  readonly inEffect = new Set<Move>();
  readonly #groups: ReadonlyMap<string, GroupMoves>;
  readonly #rollout: Rollout;
  readonly #supervisor: Supervisor;
  readonly #report: ChangeReport;

  constructor(rollout: Rollout, groups: readonly GroupMoves[]) {
    this.#rollout = rollout;
    this.#supervisor = rollout.supervisor;
    this.#report = rollout.report;
    this.#groups = new Map(groups.map((group) => [group.name, group]));
  }

  find(settings: ProcessSettings | undefined): ManagedProcess | undefined {
    return settings && this.#supervisor.group(settings.groupName)?.find(settings.name);
  }

  #leaving(stage: Stage): ManagedProcess[] {
    return stage.flatMap(({ kind, from }) => (kind === 'change' ? [] : (this.find(from) ?? [])));
  }

  markSurplus(moves: readonly Move[]): Cancel {
    const surplus = moves.filter(({ kind }) => kind === 'remove').flatMap(({ from }) => this.find(from) ?? []);
    return changesOf(this.#supervisor).marks.add('surplus', surplus);
  }

  takesDown(stage: Stage): boolean {
    return this.#leaving(stage).some(({ isStoppable }) => isStoppable);
  }

  startsOf(stage: Stage): PlannedStart[] {
    return stage.flatMap(({ from, to, starts }) => (to && starts ? { process: this.find(from), settings: to } : []));
  }

  /** Returns the moves that can be made, which is all unless a process cannot be signalled. */
  async stop<Each extends Move>(stage: readonly Each[]): Promise<Set<Each>> {
    const leaving = this.#leaving(stage);
    const unmark = this.markSurplus(stage);
    await this.#rollout.stop(leaving);
    unmark();
    const stuck = new Set(leaving.filter(({ state }) => state === 'UNKNOWN').map(({ settings }) => settings));
    const stuckGroups = new Set([...stuck].map(({ groupName }) => groupName));
    const isStuck = (move: Move) =>
      (move.from && stuck.has(move.from)) || (this.isRemade(move) && stuckGroups.has(settingsOf(move).groupName));
    return new Set(stage.filter((move) => !isStuck(move)));
  }

  isRemade(move: Move): boolean {
    return this.#groups.get(settingsOf(move).groupName)?.isRemade === true;
  }

  /** Makes the moves, whose processes are down, within one turn. Returns the new processes. */
  place<Each extends Move>(
    moves: readonly Each[],
    side: 'from' | 'to',
    recordOf: (move: Each, to: ProcessSettings, old: ManagedProcess | undefined) => ProcessRecord,
  ): Map<Each, ManagedProcess> {
    const olds = new Map(moves.map((move) => [move, this.find(move.from)]));
    for (const [{ kind, to }, old] of olds) {
      if (kind === 'change' && to) old?.reconfigure(to);
      else if (old) this.#supervisor.group(old.settings.groupName)?.remove(old);
      if (old && (kind === 'change' || kind === 'remove')) this.#report.add(kind, old.fullName);
    }
    const placed = new Map<Each, ManagedProcess>();
    for (const [move, old] of olds) {
      const { kind, to } = move;
      const settings = to && this.#groups.get(to.groupName)?.[side];
      if (kind === 'change' || !to || !settings) continue;
      const process = groupFor(this.#supervisor, settings).add(to, inheritance(old, recordOf(move, to, old)));
      placed.set(move, process);
      if (kind === 'add' || !move.starts) this.#report.add(kind === 'add' ? 'add' : 'change', process.fullName);
    }
    return placed;
  }

  setGroups(made: ReadonlySet<Move> | 'undone', { keepRemoved = false } = {}): void {
    for (const moves of this.#groups.values()) {
      const settings = settingsAfter(moves, made, this.#supervisor.group(moves.name));
      if (settings || !keepRemoved) setGroup(this.#supervisor, moves.name, settings);
    }
  }
}
