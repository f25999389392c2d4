// One machine with its daemon, children and clients. Invariants and counts observe it through its events.
import type { StateChange } from '../../lib/events/events';
import { errorDetail } from '../../lib/os/errors';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import type { ProductCopies } from './product-copies';
import { Clients, type Call } from './clients';
import { RULES, RULES_FILE } from './cluster';
import { CONFIG_FILE, Daemon } from './daemon';
import { configText, type History, type Sections, type Step } from './history';
import { OpenFile } from './machine/files';
import { Kernel, SIGKILL, type OsProcess } from './machine/kernel';
import { ADDON, NODE, ProcessEnded, SCRIPT } from './machine/node-process';
import { APP, Child } from './programs';

/** After the daemon has exited, as a service manager would start it again. */
const RESTART_MILLISECONDS = 700;

export interface Events {
  afterTask: [];
  stepped: [step: Step];
  /** Disturbances have ended, and nothing is under way. */
  settled: [];
  edited: [before: Sections];
  called: [call: Call];
  answered: [call: Call];
  spawned: [child: Child];
  signalled: [child: Child, signal: number];
  exited: [child: Child];
  stateChanged: [process: ManagedProcess, change: StateChange];
  logged: [level: string, message: string];
  /** By a start, a reload or an upgrade. It has no processes yet. */
  supervisorCreated: [supervisor: Supervisor];
  failedToStart: [daemon: Daemon, reason: string];
  daemonEnded: [daemon: Daemon, how: 'exited' | 'left its children' | 'killed' | 'upgraded'];
}

export type Observer = { readonly [Name in keyof Events]?: (...args: Events[Name]) => void };

export interface Violation {
  readonly invariant: string;
  readonly detail: string;
}

export class World {
  readonly kernel = new Kernel();
  readonly loop = this.kernel.loop;
  readonly clients = new Clients(this);
  readonly observers: Observer[] = [];
  /** Those that are alive, by pid. */
  readonly children = new Map<number, Child>();
  daemon: Daemon | undefined;
  /** The first, which ends the run. */
  violation: Violation | undefined;
  config: Sections = {};
  edits = 0;
  isCalm = false;
  restartsDaemon = true;
  failedForks = 0;
  readonly failsUntil = { 'fail hooks': 0, 'fail forks': 0, 'fill the disk': 0 };

  constructor(
    readonly copies: ProductCopies,
    history: History,
    readonly count: (what: string) => void,
  ) {
    const { kernel, loop } = this;
    for (const file of [NODE, SCRIPT, ADDON, APP]) kernel.disk.put(file, '', 0o755);
    for (const directory of ['/dev', '/log', '/run', '/srv/one', '/srv/two', '/tmp'])
      kernel.disk.makeDirectories(directory);
    kernel.disk.put(RULES_FILE, RULES);
    kernel.disk.create('/dev/null', 'device');
    kernel.disk.put('/proc/sys/kernel/random/boot_id', '0'.repeat(36));
    kernel.disk.onRefusedWrite = () => count('fill the disk');
    kernel.diskMilliseconds = history.diskMilliseconds;
    kernel.onExit = (process) => this.#onExit(process);
    kernel.onSignal = ({ pid }, signal) => {
      const child = this.children.get(pid);
      if (child) this.emit('signalled', child, signal);
    };
    loop.afterTask = () => this.emit('afterTask');
    loop.onError = (error) => this.onError(error);
    this.writeConfig(history.config);
  }

  get supervisor(): Supervisor | undefined {
    return this.daemon?.supervisor;
  }

  get processes(): ManagedProcess[] {
    return this.supervisor?.processes ?? [];
  }

  get programs(): Child[] {
    return [...this.children.values()].filter(({ isProgram }) => isProgram);
  }

  get hooksFail(): boolean {
    return this.loop.now < this.failsUntil['fail hooks'];
  }

  childAt(pid: number): Child | undefined {
    return this.children.get(pid);
  }

  processNamed(name: string): ManagedProcess | undefined {
    const [group = '', member = group] = name.split(':');
    return this.supervisor?.group(group)?.find(member);
  }

  emit<Name extends keyof Events>(name: Name, ...args: Events[Name]): void {
    for (const observer of this.observers) observer[name]?.(...args);
  }

  fail(invariant: string, detail: string): void {
    this.violation ??= { invariant, detail: `${detail} (at ${this.loop.now} ms)` };
    this.loop.isStopped = true;
  }

  onError(error: unknown): void {
    if (!(error instanceof ProcessEnded)) this.fail('no internal error', errorDetail(error));
  }

  writeConfig(config: Sections, isBroken = false): void {
    const before = this.config;
    this.config = config;
    this.edits++;
    this.kernel.disk.put(CONFIG_FILE, configText(config) + (isBroken ? '[program:broken]\nstartsecs=soon\n' : ''));
    this.emit('edited', before);
  }

  startDaemon(): void {
    if (this.daemon || !this.restartsDaemon) return;
    const devNull = new OpenFile(this.kernel.disk.get('/dev/null'), 'both');
    this.daemon = new Daemon(this, this.kernel.fork(undefined, [devNull, devNull, devNull]));
  }

  replaceDaemon(old: Daemon): void {
    this.emit('daemonEnded', old, 'upgraded');
    this.clients.disconnect();
    this.daemon = new Daemon(this, old.process, old);
  }

  follow(supervisor: Supervisor, { node }: Daemon): void {
    this.emit('supervisorCreated', supervisor);
    supervisor.events.subscribe((event) => {
      if (event.type !== 'state' || !node.isRunning) return;
      const process = supervisor.group(event.process.groupName)?.find(event.process.name);
      if (process) this.emit('stateChanged', process, event);
    });
  }

  spawn(create: () => OsProcess): OsProcess | undefined {
    if (this.loop.now < this.failsUntil['fail forks']) {
      this.failedForks++;
      this.count('fail forks');
      return undefined;
    }
    const process = create();
    if (process.argv[0] === NODE) return new Daemon(this, process).process;
    const child = new Child(process, this.kernel, this);
    this.emit('spawned', child);
    this.children.set(process.pid, child);
    child.run();
    return process;
  }

  #onExit(process: OsProcess): void {
    const { daemon } = this;
    const child = this.children.get(process.pid);
    this.children.delete(process.pid);
    if (child) this.emit('exited', child);
    if (process !== daemon?.process) return;
    const hasShutDown = daemon.service?.isShuttingDown === true && daemon.supervisor;
    this.emit(
      'daemonEnded',
      daemon,
      process.status === SIGKILL ? 'killed' : hasShutDown ? 'exited' : 'left its children',
    );
    this.daemon = undefined;
    this.clients.disconnect();
    if (daemon.supervisor) this.loop.after(RESTART_MILLISECONDS, () => this.startDaemon());
  }
}
