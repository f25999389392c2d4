// The history of a seed.
import { ConfigGenerator, DIRECTORIES } from './generate-config';
import type { Action, History, Step } from './history';
import { Random } from './random';

interface Context {
  readonly random: Random;
  readonly configs: ConfigGenerator;
  /** What the step is aimed at. */
  readonly program: string;
  readonly group: string;
  readonly process: string;
}

type Generated = Action & { readonly after?: number };
type Generate = (context: Context) => Generated | Generated[];

const leaving = (random: Random) => random.chance(0.15) && { leavesAfter: random.pick([1, 300, 2000]) };

const call =
  (method: string, params: (context: Context) => unknown[] = () => []) =>
  (context: Context): Action => ({ do: 'call', method, params: params(context), ...leaving(context.random) });

const wait = ({ random }: Context) => random.chance(0.8);
const target = ({ random, group, process }: Context) => random.pick([process, process, `${group}:*`, 'all']);
const targets = (context: Context) => [
  target(context),
  ...(context.random.chance(0.25) ? [context.configs.pickTarget().process] : []),
];
const overridden = ({ random, program, group, process }: Context) => [
  random.pick([program, program, process, `${group}:*`]),
];
const groups = ({ random, group }: Context) => (random.chance(0.2) ? [group] : []);
const pace = ({ random }: Context) => [random.pick([1, 1, 2]), random.pick([0, 0, 1])];
const stockClient = (random: Random) => ({ pause: random.pick([0, 2, 300, 1200, 2500]), ...leaving(random) });
const awhile =
  (what: 'fill the disk' | 'fail hooks' | 'fail forks'): Generate =>
  ({ random }) => ({ do: what, for: random.pick([5, 1000, 4000]) });

const edit: Generate = ({ random, configs }) => ({
  do: 'edit',
  sections: configs.nextEdit(),
  ...(random.chance(0.07) && { isBroken: true }),
});
const afterEdit =
  (deploy: Generate): Generate =>
  (context) =>
    [context.random.chance(0.8) ? edit(context) : [], deploy(context)].flat();

const apply = call('extended.apply', (context) => [groups(context), ...pace(context), context.random.chance(0.8)]);
const update = call('extended.update', (context) => [groups(context)]);
const stockUpdate: Generate = ({ random }) => ({ do: 'stock update', ...stockClient(random) });
const scale = call('extended.scale', ({ random, program }) => [program, random.between(0, 3)]);
const [disable, enable] = [call('extended.disable', overridden), call('extended.enable', overridden)];
const [reload, upgrade] = [call('supervisor.restart'), call('extended.upgrade')];
const stop = call('supervisor.stopProcess', (context) => [context.process, wait(context)]);

const oneOf =
  (...choices: Generate[]): Generate =>
  (context) =>
    context.random.pick(choices)(context);

/** The second comes while the first has hardly begun. */
const racing =
  (first: Generate, second: Generate): Generate =>
  (context) => [
    ...[first(context)].flat(),
    ...[second(context)].flat().map((action) => ({ ...action, after: context.random.pick([0, 0, 1, 3]) })),
  ];

/** With its weight. A new method or disturbance is a new row. */
const STEPS: [number, Generate][] = [
  [1, edit],
  [6, afterEdit(apply)],
  [3, afterEdit(update)],
  [3, afterEdit(stockUpdate)],
  [
    4,
    racing(
      oneOf(disable, disable, enable, scale),
      oneOf(reload, reload, upgrade, scale, enable, stop, afterEdit(oneOf(apply, update))),
    ),
  ],
  [1, (context) => ({ do: 'stock restart', name: target(context), ...stockClient(context.random) })],
  [1, afterEdit(call('extended.plan'))],
  [1, afterEdit(call('supervisor.reloadConfig'))],
  [
    1,
    (context) =>
      ['supervisor.stopProcessGroup', 'supervisor.removeProcessGroup'].map((method) =>
        call(method, () => [context.group])(context),
      ),
  ],
  [1, call('supervisor.addProcessGroup', ({ group }) => [group])],
  [2, call('supervisor.startProcess', (context) => [context.process, wait(context)])],
  [1, call('supervisor.startProcessGroup', (context) => [context.group, wait(context)])],
  [1, call('supervisor.startAllProcesses', (context) => [wait(context)])],
  [4, stop],
  [1, call('supervisor.stopProcessGroup', (context) => [context.group, wait(context)])],
  [1, call('supervisor.stopAllProcesses', (context) => [wait(context)])],
  [1, call('extended.start', (context) => [targets(context)])],
  [1, call('extended.stop', (context) => [targets(context)])],
  [2, call('extended.restart', (context) => [targets(context)])],
  [2, call('extended.restartRolling', (context) => [targets(context), ...pace(context)])],
  [2, scale],
  [2, disable],
  [2, enable],
  [1, reload],
  [1, ({ random }) => ({ do: random.pick(['SIGHUP', 'SIGHUP', 'SIGTERM'] as const) })],
  [1, call('supervisor.shutdown')],
  [2, upgrade],
  [4, ({ process }) => ({ do: 'crash', name: process })],
  [1, awhile('fill the disk')],
  [1, awhile('fail forks')],
];

/** These act only on a config that fits the pattern, and are aimed at a section that does. */
const FEATURE_STEPS: [RegExp, Generate][] = [
  [
    /adopt/,
    ({ random }) =>
      random.chance(0.7) ? { do: 'kill the daemon' } : { do: 'call', method: 'extended.shutdownAndKeep', params: [] },
  ],
  [/numprocs/, scale],
  [
    /oneshot/,
    (context) =>
      [
        { do: 'edit', sections: context.configs.releaseAll() } as const,
        oneOf(apply, update, stockUpdate)(context),
      ].flat(),
  ],
  [/liveness|watchdog/, ({ process }) => ({ do: 'hang', name: process })],
  [/max_memory/, ({ process }) => ({ do: 'leak memory', name: process })],
  [/autoreload/, ({ random }) => ({ do: 'change a file', path: `${random.pick(DIRECTORIES)}/code` })],
  [/\.sock/, ({ program }) => ({ do: 'remove a socket', path: `/run/${program}.sock` })],
  [/\.fcgi/, ({ program }) => ({ do: 'remove a socket', path: `/run/${program}.fcgi` })],
  [
    /supvisors/,
    (context) =>
      call(`supvisors.${context.random.pick(['start', 'restart'])}_application`, ({ group }) => [0, group])(context),
  ],
  [
    /supvisors/,
    (context) =>
      call(`supvisors.${context.random.pick(['start', 'restart'])}_process`, ({ process }) => [0, process])(context),
  ],
  [/supvisors/, call('supvisors.stop_application', ({ group }) => [group])],
  [/supvisors/, call('supvisors.stop_process', ({ process }) => [process])],
  [
    /supvisors/,
    call('supvisors.update_numprocs', ({ random, program }) => [
      program,
      random.between(1, 3),
      true,
      random.chance(0.3),
    ]),
  ],
  [/_hook/, awhile('fail hooks')],
  [
    /post_stop/,
    racing(
      ({ process }) => ({ do: 'crash', name: process }),
      oneOf(stop, stop, disable, upgrade, afterEdit(oneOf(apply, update, stockUpdate))),
    ),
  ],
];

/** From the same instant, through the time of a few disk operations, to longer than most changes take. */
const PAUSES = [0, 0, 0, 1, 3, 10, 45, 100, 300, 700, 1000, 1500, 3000, 5000];

export function generate(seed: number): History {
  const random = new Random(seed);
  const configs = new ConfigGenerator(random);
  const { config } = configs;
  const share = random.pick([0.2, 0.4, 1]);
  const chosen = [random.pick(STEPS), ...STEPS.filter(() => random.chance(share))];
  const weighted = chosen.flatMap(([weight, step]) => new Array<Generate>(weight).fill(step));
  const steps: Step[] = [];
  let aim = configs.pickTarget();
  for (let count = random.between(3, 14); count > 0; count--) {
    // Often the same as before, so that steps get in each other's way.
    if (random.chance(0.5)) aim = configs.pickTarget();
    const fitting = FEATURE_STEPS.filter(([pattern]) => pattern.test(JSON.stringify(configs.config)));
    const [pattern, step] = random.maybe(0.25, fitting) ?? [undefined, random.pick(weighted)];
    if (pattern) aim = configs.pickTarget(pattern);
    for (const action of [step({ random, configs, ...aim })].flat()) {
      const after =
        steps.length === 0
          ? random.pick([50, 1500, 2500, 4000])
          : random.pick(steps.at(-1)?.do === 'edit' ? PAUSES.slice(0, 6) : PAUSES);
      steps.push({ after, ...action });
    }
  }
  return { diskMilliseconds: random.pick([0, 1, 1, 20]), config, steps };
}
