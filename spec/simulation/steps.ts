// Carries out the steps of a history.
import { Call, newClient, type Client } from './clients';
import { edited, type Action } from './history';
import { SIGHUP, SIGKILL, SIGTERM } from './machine/kernel';
import type { World } from './world';

/** Resolves to the call's result, and rejects with its fault. */
type Ask = (method: string, ...params: unknown[]) => Promise<unknown>;

/** As `do_update` in Supervisor's supervisorctl.py orders its calls. */
async function stockUpdate(ask: Ask): Promise<void> {
  const [[added, changed, removed]] = (await ask('reloadConfig')) as [[string[], string[], string[]]];
  for (const name of [...removed, ...changed]) {
    await ask('stopProcessGroup', name);
    await ask('removeProcessGroup', name);
    if (changed.includes(name)) await ask('addProcessGroup', name);
  }
  for (const name of added) await ask('addProcessGroup', name);
}

async function stockRestart(ask: Ask, name: string): Promise<void> {
  const [stop, start] = name === 'all' ? ['stopAllProcesses', 'startAllProcesses'] : ['stopProcess', 'startProcess'];
  const params = name === 'all' ? [] : [name];
  await ask(stop, ...params).catch(() => undefined);
  await ask(start, ...params);
}

function connect(world: World, leavesAfter: number | undefined): Client {
  const client = newClient();
  const leave = () => {
    client.destroyed = true;
    if ([...world.clients.unanswered.keys()].some((call) => call.client === client)) world.count('client went away');
  };
  if (leavesAfter !== undefined) world.loop.after(leavesAfter, leave);
  return client;
}

function actAsStockClient(world: World, step: Extract<Action, { pause: number }>): void {
  const client = connect(world, step.leavesAfter);
  let isFirst = true;
  const ask: Ask = async (method, ...params) => {
    if (!isFirst) await world.loop.sleep(step.pause);
    isFirst = false;
    if (client.destroyed) throw new Error('the client went away');
    const { fault, result } = await world.clients.call(`supervisor.${method}`, params, client);
    if (fault !== undefined) throw new Error(fault);
    return result;
  };
  void world.clients.act(new Call(step.do, [step.pause], client), () =>
    (step.do === 'stock update' ? stockUpdate(ask) : stockRestart(ask, step.name)).then(
      () => undefined,
      (error: unknown) => (error as Error).message,
    ),
  );
}

function disturbProgram(world: World, step: Extract<Action, { do: 'crash' | 'hang' | 'leak memory' }>): void {
  const child = world.programs.find(({ name }) => name === step.name);
  if (!child) return;
  world.count(step.do);
  if (step.do === 'crash') world.kernel.exit(child.process, 1);
  else if (step.do === 'hang') child.isHung = true;
  else child.process.residentPages *= 1000;
}

export function perform(world: World, step: Action): void {
  const { kernel, loop, daemon, failsUntil } = world;
  switch (step.do) {
    case 'edit':
      world.writeConfig(edited(world.config, step.sections), step.isBroken);
      return world.startDaemon();
    case 'call':
      return void world.clients.call(step.method, step.params, connect(world, step.leavesAfter));
    case 'stock update':
    case 'stock restart':
      return actAsStockClient(world, step);
    case 'crash':
    case 'hang':
    case 'leak memory':
      return disturbProgram(world, step);
    case 'change a file':
      for (const [watcher, directory] of daemon?.watchers ?? []) {
        if (step.path.startsWith(directory)) watcher.emit('all', 'change', step.path);
      }
      return;
    case 'remove a socket':
      return void kernel.disk.remove(step.path);
    case 'fill the disk':
    case 'fail hooks':
    case 'fail forks':
      failsUntil[step.do] = loop.now + step.for;
      for (const delay of [0, step.for]) {
        loop.after(delay, () => (kernel.disk.isFull = loop.now < failsUntil['fill the disk']));
      }
      return;
    case 'SIGHUP':
    case 'SIGTERM':
      return daemon?.process.onSignal(step.do === 'SIGHUP' ? SIGHUP : SIGTERM);
    case 'kill the daemon':
      // Without adoption, the next daemon is expected to start a second copy of each program.
      if (daemon && world.config.supervisord?.adopt) kernel.terminate(daemon.process, SIGKILL);
  }
}
