import type { ActivityLog } from '../../logs/activity-log';
import { after, type Cancel } from '../../os/clock';
import { errorDetail, errorMessage } from '../../os/errors';
import type { ManagedProcess } from '../../process/managed-process';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import type { InstanceIdentity } from './config/identity';
import type { ClusterSettings } from './config/settings';
import { Fence } from './local/fence';
import { LocalProcesses } from './local/processes';
import { openClusterLog } from './log';
import { Membership } from './membership';
import { changesBetween, type ClusterChange } from './view/changes';
import { ClusterView } from './view/cluster-view';
import { isSynchronised } from './plan/election';
import type { Member } from './coordination/records';
import { Replica } from './coordination/replica';
import type { LeaseSession } from './coordination/lease-session';
import { MemberSession } from './member-session';
import type { EtcdLibrary } from './store/etcd-connection';
import { EtcdStore } from './store/etcd-store';
import { MemoryStore } from './store/memory-store';
import type { EndAction } from './enums';
import { Emitter } from './emitter';

export interface ClusterParts {
  readonly supervisor: Supervisor;
  readonly settings: ClusterSettings;
  /** Needed if the settings have etcd. */
  readonly etcdLibrary: EtcdLibrary | undefined;
}

/** This daemon as an instance of the cluster. It starts nothing until its supervisor runs. */
export class Cluster implements Feature {
  readonly settings: ClusterSettings;
  readonly log: ActivityLog;
  readonly local: LocalProcesses;
  readonly replica: Replica;
  /** Emits after the view has changed, once for all the changes in one turn of the event loop. */
  readonly changes = new Emitter();
  readonly #fence: Fence | undefined;
  readonly #membership: Membership;
  readonly #seen = new Map<string, InstanceIdentity>();
  #current: { readonly session: LeaseSession; readonly memberSession: MemberSession } | undefined;
  #view: ClusterView | undefined;
  #reviewDue = false;
  #connected = false;
  #synced = false;
  #timedOut = false;
  #cancelTimeout: Cancel | undefined;
  readonly #parts: ClusterParts;

  constructor(parts: ClusterParts) {
    this.#parts = parts;
    const { supervisor, settings, etcdLibrary } = parts;
    const { options, rules, etcd, self } = settings;
    const log = (this.log = openClusterLog(supervisor, options));
    const replica = (this.replica = new Replica(log));
    const isManaged = (process: ManagedProcess) => rules.application(process.settings.groupName).managed;
    this.settings = settings;
    this.#fence = options.auto_fence
      ? new Fence(supervisor, replica, log, 2 * options.etcd_lease, isManaged)
      : undefined;
    this.local = new LocalProcesses(supervisor, self.identifier, this.#fence);
    this.#seen.set(self.identifier, self);
    this.#membership = new Membership({
      store: etcd && etcdLibrary ? new EtcdStore(etcdLibrary, etcd, log) : new MemoryStore(),
      replica,
      log,
      clock: supervisor.clock,
      strict: options.auto_fence,
      describeSelf: (session) => this.#describeSelf(session),
      participate: (session, member) => this.#participate(session, member),
    });
    replica.changes.add((rows) => {
      for (const { table, name } of rows)
        if (table === 'members') this.#rememberMember(replica.tables.members.get(name));
      this.#invalidate();
    });
    supervisor.addHooks({
      mayAutostart: ({ groupName, name }) =>
        rules.application(groupName).startSequence === 0 || rules.process(groupName, name).startSequence === 0,
    });
    supervisor.events.subscribe((event) => {
      if (event.type !== 'supervisor') return;
      if (event.change === 'RUNNING') this.#membership.start();
      else this.#current?.memberSession.update({ leaving: true });
    });
  }

  /** The cluster as this instance last heard of it. Its state is OFF while the store is out of reach. */
  get view(): ClusterView {
    const silent = this.settings.options.auto_fence ? 'ISOLATED' : 'SILENT';
    const viewOptions = { settings: this.settings, seen: this.#seen.values(), connected: this.#connected };
    return (this.#view ??= new ClusterView(this.replica, {
      ...viewOptions,
      absence: this.#synced ? silent : 'UNKNOWN',
    }));
  }

  /** Undefined while the store is out of reach. */
  get memberSession(): MemberSession | undefined {
    return this.#connected ? this.#current?.memberSession : undefined;
  }

  /** Tells of each change from now on, under the headers of Supvisors' event interface. */
  subscribe(subscriber: (change: ClusterChange) => void): Cancel {
    let told = this.view;
    return this.changes.add(() => {
      const before = told;
      for (const change of changesBetween(before, (told = this.view))) subscriber(change);
    });
  }

  vetoUpgrade(): string | undefined {
    return this.#fence && 'with auto_fence=true, managed processes may not outlive the daemon that watches their lease';
  }

  async close(): Promise<void> {
    this.#cancelTimeout?.();
    await this.#membership.close();
    await this.log.close();
  }

  #describeSelf(session: string): Member {
    const { self, options, discovery } = this.settings;
    const names = [self.identifier, self.nick, self.host, ...options.stereotypes];
    return {
      ...self,
      session,
      stereotypes: options.stereotypes,
      core: options.core_identifiers.some((name) => names.includes(name)),
      autoFence: options.auto_fence,
      discovery,
      ready: false,
      synced: this.#synced,
      leaving: this.#parts.supervisor.shuttingDown,
      starting: false,
      stopping: false,
      state: 'INITIALIZATION',
    };
  }

  #rememberMember(member: Member | undefined): void {
    if (!member) return;
    if (member.autoFence !== this.settings.options.auto_fence && !this.#seen.has(member.identifier)) {
      this.log.write('critical', `cluster: auto_fence differs on ${member.identifier}, so it guarantees nothing`);
    }
    this.#seen.set(member.identifier, member);
  }

  async #participate(session: LeaseSession, member: Member): Promise<void> {
    const { settings, replica, local, log } = this;
    const isShuttingDown = () => this.#parts.supervisor.shuttingDown;
    const end = (ending: EndAction) => void this.#end(ending, session);
    const view = () => this.view;
    const memberSession = new MemberSession(
      { session, settings, replica, local, log, view, isShuttingDown, end },
      member,
    );
    this.#current = { session, memberSession };
    this.#cancelTimeout ??= after(settings.options.synchro_timeout * 1000, () => {
      this.#timedOut = true;
      this.#invalidate();
    });
    session.changes.add(() => this.#updateConnected(session));
    this.#updateConnected(session);
    const fenced = this.#fence?.serve(session);
    await memberSession.begin().catch((error: unknown) => session.end(errorMessage(error)));
    await session.changes.until(() => session.signal.aborted);
    await fenced;
  }

  #updateConnected(session: LeaseSession): void {
    if (session !== this.#current?.session || session.isFresh === this.#connected) return;
    this.#connected = session.isFresh;
    const why = session.signal.aborted ? errorMessage(session.signal.reason) : session.lastError;
    if (this.#connected) this.log.write('info', `cluster: joined as ${this.settings.self.identifier}`);
    else this.log.write(this.#parts.supervisor.shuttingDown ? 'info' : 'warn', `cluster: out of the cluster: ${why}`);
    this.#invalidate();
  }

  async #end(ending: EndAction, session: LeaseSession): Promise<void> {
    try {
      const { resources } = this.#parts.supervisor;
      if (ending === 'RESTART') await resources.requestRestart();
      else resources.requestShutdown(0);
    } catch (error) {
      session.end(`the daemon could not restart: ${errorMessage(error)}`);
    }
  }

  #invalidate(): void {
    this.#view = undefined;
    if (this.#reviewDue) return;
    this.#reviewDue = true;
    setImmediate(() => {
      this.#reviewDue = false;
      try {
        this.#review();
        this.changes.emit();
      } catch (error) {
        this.log.write('error', `cluster: internal error: ${errorDetail(error)}`);
      }
    });
  }

  #review(): void {
    const { memberSession } = this;
    if (!memberSession?.member.ready) return;
    if (!this.#synced && isSynchronised(this.view, this.settings, this.#timedOut)) {
      this.#synced = true;
      this.#cancelTimeout?.();
      memberSession.update({ synced: true });
    }
    memberSession.review();
  }
}
