import type { ProcessSettings } from '../../../lib/config/settings';
import type { Call } from '../clients';
import { SIGTERM } from '../machine/kernel';
import type { Child } from '../programs';
import type { Observer, World } from '../world';
import { targetsOf } from './relations';

const ORDER = 'hooks keep their order';

/** One start of a process. An upgrade runs the hooks that it interrupts again, so only one daemon's are judged. */
interface Run {
  readonly settings: ProcessSettings;
  readonly forks: number;
  preStart?: Child;
  program?: Child;
  preStop?: Child;
  postStop?: Child;
}

export function hooksKeepTheirOrder(world: World): Observer {
  const [starting, spawned] = [new Map<string, Run>(), new Map<string, Run>()];
  const stopped = new Map<Call, Run[]>();

  /** Unless its settings have changed in place, or a hook may have failed to spawn. */
  const expects = (run: Run | undefined, name: string, hook: 'preStartHook' | 'preStopHook' | 'postStopHook') =>
    run?.settings[hook] && run.settings === world.processNamed(name)?.settings && run.forks === world.failedForks;

  function checkCleanedUp(name: string, run: Run | undefined, occasion: string): void {
    const isDue = run?.postStop ? run.postStop.process.isAlive : expects(run, name, 'postStopHook');
    if (isDue) world.fail(ORDER, `${occasion} before the post_stop_hook of ${name} had ended`);
  }

  return {
    stateChanged({ fullName, settings }, { to }) {
      if (to === 'STARTING') starting.set(fullName, { settings, forks: world.failedForks });
    },

    spawned(child) {
      const { name, role } = child;
      const [next, last] = [starting.get(name), spawned.get(name)];
      if (child.isProgram || role === 'pre_start') checkCleanedUp(name, last, `${role} was spawned`);
      if (role === 'pre_start' && next) next.preStart = child;
      if (role === 'pre_stop' && last) last.preStop = child;
      if (role === 'post_stop' && last) {
        if (last.postStop ?? last.program?.process.isAlive)
          world.fail(ORDER, `post_stop_hook of ${name} ran out of turn`);
        last.postStop = child;
      }
      if (!child.isProgram) return;
      if (expects(next, name, 'preStartHook') && !next?.preStart?.hasSucceeded) {
        world.fail(ORDER, `${name} was spawned before its pre_start_hook had passed`);
      }
      if (next) spawned.set(name, Object.assign(next, { program: child }));
      else spawned.delete(name);
    },

    signalled(child, signal) {
      const run = spawned.get(child.name);
      if (run?.program !== child || signal !== SIGTERM || !expects(run, child.name, 'preStopHook')) return;
      if (run.preStop?.process.isAlive ?? true)
        world.fail(ORDER, `${child.name} was signalled before its pre_stop_hook had ended`);
    },

    called(call) {
      const { method, params } = call;
      const name = { 'supervisor.stopProcess': params[0], 'supervisor.stopAllProcesses': 'all' }[method];
      const targets = params.includes(false) ? [] : targetsOf(world, name).filter(({ isStoppable }) => isStoppable);
      if (targets.length > 0)
        stopped.set(
          call,
          targets.flatMap(({ fullName }) => spawned.get(fullName) ?? []),
        );
    },

    answered(call) {
      for (const run of call.fault === undefined ? (stopped.get(call) ?? []) : []) {
        const name = run.program?.name ?? '';
        if (run.program?.process.isAlive) world.fail('stop waits', `${String(call)} was answered while ${name} runs`);
        checkCleanedUp(name, run, `${String(call)} was answered`);
      }
    },

    daemonEnded() {
      starting.clear();
      spawned.clear();
    },
  };
}
