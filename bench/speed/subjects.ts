// The process managers under test, behind one interface.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../lib/os/installation';
import { SupervisorClient } from '../../rpc/client/client';
import { section, writeConfig, type Keys } from '../support/config';
import { until, type Workspace } from '../support/workspace';

export interface Program {
  readonly name: string;
  readonly argv: readonly string[];
  /** Keys of the program's section. pm2 ignores them. */
  readonly keys?: Keys;
}

export interface Running {
  readonly pid: () => number;
  allRunning(): Promise<unknown>;
  /** Runs the status command as a process of its own. */
  status(): Promise<void>;
  shutDown(): Promise<unknown>;
}

export interface Subject<Kind extends Running = Running> {
  readonly name: 'ours' | 'supervisor' | 'pm2';
  /** Writes the config, and returns a function that launches the daemon. */
  prepare(workspace: Workspace, programs: readonly Program[], sections?: readonly string[]): () => Kind;
}

export type SupervisorLike = Subject<Running & { readonly client: SupervisorClient }>;

function supervisorLike(name: 'ours' | 'supervisor', bin: string): SupervisorLike {
  return {
    name,
    prepare(workspace, programs, sections = []) {
      const command = (argv: readonly string[]) => argv.map((word) => `'${word}'`).join(' ');
      const writerSections = programs.map((program) =>
        section(`program:${program.name}`, { command: command(program.argv), startsecs: 0, ...program.keys }),
      );
      const config = writeConfig(workspace, [...writerSections, ...sections]);
      const expected = programs.filter(({ keys }) => keys?.autostart !== false).length;
      const client = new SupervisorClient({ url: `unix://${workspace.path('socket')}` });
      workspace.onClose(() => client.close());
      // Read from the log: asking for 500 states over and over would slow the slower daemon most.
      const running = () => readFileSync(workspace.path('supervisord.log'), 'latin1').split(' success: ').length - 1;
      return () => {
        const daemon = workspace.spawn(join(bin, 'supervisord'), ['-c', config]);
        // Unless a client wakes it, Supervisor sleeps for a second before it starts anything.
        const answers = until(() => client.getPID(), 'the daemon to answer');
        return {
          client,
          pid: () => daemon.pid ?? 0,
          allRunning: () =>
            until(async () => running() >= expected && (await answers), 'all to be RUNNING', 10 + expected / 50),
          status: () => workspace.run(join(bin, 'supervisorctl'), ['-c', config, 'status']),
          shutDown() {
            daemon.kill();
            return once(daemon, 'exit');
          },
        };
      };
    },
  };
}

export const SUPERVISORD_TS = supervisorLike('ours', packagePath('bin'));
export const PYTHON_SUPERVISOR = supervisorLike('supervisor', '/usr/bin');

const PM2_FOLDER = packagePath('build/pm2');
const PM2_BIN = join(PM2_FOLDER, 'node_modules/.bin/pm2');

export function installPm2(): void {
  if (existsSync(PM2_BIN)) return;
  mkdirSync(PM2_FOLDER, { recursive: true });
  execFileSync('npm', ['install', '--prefix', PM2_FOLDER, '--ignore-scripts', 'pm2@7'], { stdio: ['ignore', 2, 2] });
}

export function versions(): string {
  const pm2 = JSON.parse(readFileSync(join(PM2_FOLDER, 'node_modules/pm2/package.json'), 'utf8')) as {
    version: string;
  };
  const supervisor = execFileSync('/usr/bin/supervisord', ['--version'], { encoding: 'utf8' }).trim();
  return `Node.js ${process.versions.node}, Supervisor ${supervisor}, pm2 ${pm2.version}`;
}

export const PM2: Subject = {
  name: 'pm2',
  prepare(workspace, programs) {
    const home = workspace.path('pm2');
    mkdirSync(home);
    // Without this file, its first run asks the network for a newer version.
    workspace.write('pm2/touch', '');
    const quiet = { PM2_DISABLE_VERSION_CHECK: 'true', PM2_NO_INTERACTION: 'true', PM2_DISCRETE_MODE: 'true' };
    Object.assign(workspace.env, { PM2_HOME: home, ...quiet });
    const apps = programs.map(({ name, argv: [script, ...args] }) => ({ name, script, args, interpreter: 'none' }));
    const config = workspace.write('apps.json', JSON.stringify({ apps }));
    return () => {
      const started = workspace.run(PM2_BIN, ['start', config, '--silent']);
      const pid = () => Number(readFileSync(join(home, 'pm2.pid'), 'utf8'));
      // It overwrites its environment with its title, so the workspace cannot find it by the marker variable.
      workspace.onClose(() => existsSync(join(home, 'pm2.pid')) && process.kill(pid(), 'SIGKILL'));
      return {
        pid,
        allRunning: () => started,
        status: () => workspace.run(PM2_BIN, ['status']),
        shutDown: () => workspace.run(PM2_BIN, ['kill', '--silent']),
      };
    };
  },
};
