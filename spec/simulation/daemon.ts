// One start of the supervisord command, as cli/supervisord/main.ts runs it: a daemon, a successor or a preflight.
import { EventEmitter } from 'node:events';
import type { Service } from '../../daemon/service';
import { errorMessage } from '../../lib/os/errors';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { SERVER_MODULE, type Product } from './bundle';
import type { ServerContext } from '../../rpc/http/server-context';
import { Server } from './clients';
import type { OsProcess } from './machine/kernel';
import { NodeProcess } from './machine/node-process';
import type { World } from './world';

export const CONFIG_FILE = '/etc/supervisord.conf';

/** How long Node takes to start. Children end and signals arrive meanwhile. */
const START_MILLISECONDS = 40;

export class Daemon {
  readonly node: NodeProcess;
  readonly startedAt: number;
  /** Undefined until its programs are about to start. */
  supervisor: Supervisor | undefined;
  service: Service | undefined;
  /** Those of autoreload, with the directory that each watches. */
  readonly watchers = new Map<EventEmitter, string>();
  #product: Product | undefined;
  readonly #world: World;

  constructor(
    world: World,
    readonly process: OsProcess,
    predecessor?: Daemon,
  ) {
    this.#world = world;
    this.startedAt = world.loop.now;
    const modules = {
      [SERVER_MODULE]: { HttpServer: (fd: number, context: ServerContext) => new Server(world, fd, context) },
      'winston/lib/winston/create-logger': () => ({ isLevelEnabled: isLogged, log: this.#log }),
      chokidar: { watch: (directory: string) => this.#watch(directory) },
    };
    this.node = new NodeProcess(
      world.kernel,
      process,
      {
        modules,
        spawn: (create) => world.spawn(create),
        onExec: () => world.replaceDaemon(this),
        onBadCall: (error) => world.onError(error),
      },
      predecessor?.node,
    );
    this.node.after(START_MILLISECONDS, () => void this.#main());
  }

  get product(): Product {
    return (this.#product ??= this.#world.copies.loadInto(this.node));
  }

  async #main(): Promise<void> {
    const code = await this.#run().catch((error: unknown) => {
      if (!this.node.isRunning) return 2;
      this.process.print(errorMessage(error));
      if (this.process.argv.includes('--check')) return 2;
      this.#world.emit('failedToStart', this, errorMessage(error));
      return 2;
    });
    if (this.node.isRunning) this.#world.kernel.exit(this.process, code);
  }

  async #run(): Promise<number> {
    const { takeHandoverMark, loadSuccessor, loadConfig, runDaemon, handleSignals } = this.product;
    const request = { file: CONFIG_FILE, cwd: '/' };
    const readConfig = () => loadConfig(request);
    const handover = takeHandoverMark();
    if (handover !== undefined && this.process.argv.includes('--check')) {
      this.process.print(await (await loadSuccessor()).preflight(handover, () => request));
      return 0;
    }
    const launched =
      handover === undefined
        ? { config: await readConfig(), readConfig, cwd: '/', inBackground: false, descriptorLimit: undefined }
        : await (await loadSuccessor()).takeOver(handover, () => request);
    const { exitCode } = await runDaemon(launched, (service, log) => handleSignals((this.service = service), log));
    return exitCode;
  }

  readonly #log = ({ level, message }: { level: string; message: string }) => {
    if (!this.node.isRunning) return;
    this.#world.emit('logged', level, message);
    // Each start and reload logs this just before it creates its processes.
    if (!this.service || !message.startsWith('this is supervisord-ts')) return;
    this.supervisor = this.service.context.supervisor;
    this.#world.follow(this.supervisor, this);
  };

  #watch(directory: string) {
    const watcher = new EventEmitter();
    this.watchers.set(watcher, directory);
    this.node.after(1, () => watcher.emit('ready'));
    return Object.assign(watcher, { close: () => this.watchers.delete(watcher) });
  }
}

const isLogged = (level: string) => ['critical', 'error', 'warn', 'info'].includes(level);
