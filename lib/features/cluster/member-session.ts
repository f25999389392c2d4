import { randomUUID } from 'node:crypto';
import type { ManagedProcess } from '../../process/managed-process';
import type { ClusterSettings } from './config/settings';
import { Jobs, type JobParts } from './jobs';
import type { LocalProcesses } from './local/processes';
import { Master } from './master';
import { preferredMaster, isUnderWay } from './plan/election';
import { recordLosses } from './coordination/losses';
import { receiveOrders } from './coordination/orders';
import { Publisher } from './coordination/publisher';
import {
  MASTER_KEY,
  fullNameOf,
  put,
  remove,
  type Command,
  type Member,
  type MemberId,
  type Task,
} from './coordination/records';
import type { RowKey } from './coordination/replica';
import { MOST_WRITES, type Write } from './store/store';
import { CLOSING_STATES, type EndAction } from './enums';
import { AbortError, childController, logUnlessAborted } from './abort';

export interface MemberSessionParts extends JobParts {
  readonly settings: ClusterSettings;
  readonly local: LocalProcesses;
  readonly isShuttingDown: () => boolean;
  readonly end: (ending: EndAction) => void;
}

/** This instance's part in the cluster, for as long as one session lasts. */
export class MemberSession {
  readonly jobs: Jobs;
  readonly #publisher: Publisher;
  #masterTerm: { readonly master: Master; readonly term: AbortController } | undefined;
  #campaigning = false;
  #reporting = false;
  readonly #parts: MemberSessionParts;

  constructor(
    parts: MemberSessionParts,
    public member: Member,
  ) {
    this.#parts = parts;
    const { session, replica, local } = parts;
    this.jobs = new Jobs(parts);
    this.#publisher = new Publisher(session, replica, (row) => this.#describe(row));
    const { counts, changes } = this.jobs;
    changes.add(() => this.update({ starting: counts.starting > 0, stopping: counts.stopping > 0 }));
    local.changes.add((namespec) => this.#publisher.touch([this.#rowOf(namespec)]), session.signal);
    local.crashes.add((process) => this.#onCrash(process), session.signal);
  }

  get signal(): AbortSignal {
    return this.#parts.session.signal;
  }

  /** Brings the store up to date with this instance, and only then offers it for work. */
  async begin(): Promise<void> {
    const { session, replica, local, view } = this.#parts;
    if (!this.member.synced && !isUnderWay(view())) await this.#forgetEarlierRun();
    else while (!(await recordLosses(session, replica, this.#ownLosses())));
    for (const report of this.#ownReports()) {
      const isInherited = report.pid !== 0 && local.report(fullNameOf(report))?.pid === report.pid;
      if (isInherited) local.setExtraArgs(fullNameOf(report), report.extraArgs);
    }
    this.#reporting = true;
    const namespecs = [...local.namespecs, ...this.#ownReports().map(fullNameOf)];
    this.#publisher.touch(namespecs.map((namespec) => this.#rowOf(namespec)));
    await this.flushed();
    await this.addTask({ kind: 'distribute', from: session.memberId, everything: false });
    receiveOrders(
      session,
      replica,
      (command) => this.#execute(command),
      (command) => {
        if (command.kind === 'end') this.#parts.end(command.ending);
      },
    );
    this.update({ ready: true });
  }

  update(changes: Partial<Member>): void {
    this.member = { ...this.member, ...changes };
    this.#publisher.touch([{ table: 'members', name: this.member.identifier }]);
  }

  /** Once the cluster knows all that has happened here so far. */
  flushed(): Promise<void> {
    return this.#publisher.flushed();
  }

  /** Resolves to the task's name. A `distribute` task is removed with its sender's lease. */
  async addTask(task: Task): Promise<string> {
    const { session } = this.#parts;
    const name = randomUUID();
    await session.commit([], [put('tasks', name, task, task.kind === 'distribute' ? session.id : undefined)]);
    return name;
  }

  /** False if there is a master already. */
  appoint({ identifier, session }: MemberId): Promise<boolean> {
    const write = put('roles', 'master', { identifier, session }, session);
    return this.#parts.session.commit([{ key: MASTER_KEY, value: undefined }], [write]);
  }

  /** After each change in the cluster. */
  review(): void {
    const { session, replica, view, settings, log } = this.#parts;
    const master = replica.tables.roles.get('master');
    if (master?.session !== session.id && this.#masterTerm) {
      this.#masterTerm.term.abort(new AbortError('this instance is no longer the master'));
      this.#masterTerm = undefined;
      this.update({ state: 'INITIALIZATION' });
    }
    if (master?.session === session.id && !this.#masterTerm) {
      log.write('info', 'cluster: this instance is now the master');
      const term = childController(session.signal);
      const announce = (state: Member['state']) => {
        this.update({ state });
        return this.flushed();
      };
      const conciliationStrategy = settings.options.conciliation_strategy;
      const parts = { ...this.#parts, jobs: this.jobs, announce, conciliationStrategy };
      this.#masterTerm = { master: new Master(parts, term.signal), term };
    }
    this.#masterTerm?.master.review();
    if (master || this.#campaigning || !this.member.synced || preferredMaster(view())?.session !== session.id) return;
    this.#campaigning = true;
    const again = () => {
      this.#campaigning = false;
      this.review();
    };
    this.appoint(session.memberId).then(again).catch(logUnlessAborted(log, 'standing for master'));
  }

  #rowOf(namespec: string): RowKey {
    return { table: 'reports', name: `${this.member.identifier}/${namespec}` };
  }

  #describe({ table, name }: RowKey): Write | undefined {
    const { session, local, isShuttingDown } = this.#parts;
    const { identifier } = this.member;
    if (table === 'members' && name === identifier) return put(table, name, this.member, session.id);
    if (table !== 'reports' || !name.startsWith(`${identifier}/`)) return undefined;
    // During a shutdown its reports stay active, so that the master counts those processes as lost and moves them.
    if (!this.#reporting || isShuttingDown()) return undefined;
    const report = local.report(name.slice(identifier.length + 1));
    return report ? put(table, name, report) : remove(table, name);
  }

  #ownReports() {
    return [...this.#parts.replica.tables.reports.values()].filter(
      (each) => each.identifier === this.member.identifier,
    );
  }

  /** What ended while this instance was away, and that no master has noticed. */
  #ownLosses() {
    return this.#ownReports().filter((each) => each.active && !this.#parts.local.report(fullNameOf(each))?.active);
  }

  /** A cluster that starts from nothing must not act on what was left when it was last up. */
  async #forgetEarlierRun(): Promise<void> {
    const { session, replica } = this.#parts;
    const { members, reports, refusals, tasks } = replica.tables;
    const rows = [
      ...[...reports]
        .filter(([, { identifier }]) => !members.has(identifier))
        .map(([name]) => ['reports', name] as const),
      ...[...tasks].filter(([, { kind }]) => kind !== 'distribute').map(([name]) => ['tasks', name] as const),
      ...[...refusals.keys()].map((name) => ['refusals', name] as const),
    ];
    // An instance that joins meanwhile notices that its reports are gone, and writes them again.
    const writes = rows.map(([table, name]) => remove(table, name));
    while (writes.length > 0) await session.commit([], writes.splice(0, MOST_WRITES));
  }

  async #execute(command: Command): Promise<string | undefined> {
    const { local, view, isShuttingDown } = this.#parts;
    let outcome = '';
    if (command.kind === 'end') this.update({ leaving: true });
    else if (command.kind === 'stop') outcome = await local.stop(command.namespec);
    else if (CLOSING_STATES.includes(view().state)) outcome = 'the cluster is closing';
    else if (!isShuttingDown()) outcome = await local.start(command);
    await this.flushed();
    // With no outcome, the sender sees this instance leave and tries another.
    return isShuttingDown() ? undefined : outcome;
  }

  /** RESTART_PROCESS is for lost instances only: restarting what has crashed is up to autorestart. */
  #onCrash(process: ManagedProcess): void {
    const { settings, view, local, isShuttingDown } = this.#parts;
    const { groupName: group, name } = process.settings;
    if (['CONTINUE', 'RESTART_PROCESS'].includes(settings.rules.process(group, name).runningFailure)) return;
    const copies = view().processes.get(process.fullName)?.copies ?? [];
    if (isShuttingDown() || copies.some(({ identifier }) => identifier !== this.member.identifier)) return;
    const incident = { kind: 'crashed', group, name, extraArgs: local.extraArgs(process) } as const;
    this.flushed()
      .then(() => this.addTask(incident))
      .catch(logUnlessAborted(this.#parts.log, 'reporting a crash'));
  }
}
