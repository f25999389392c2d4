// Random configs, and edits to them.
import { clusterSection } from './cluster';
import { edited, isProgram, membersOf, nameOf, type Edit, type Section, type Sections } from './history';
import { APP, commandOf, MISSING_APP, parseCommand, type Role } from './programs';
import type { Random } from './random';

const NAMES = ['a', 'b', 'c', 'd', 'e'];
export const DIRECTORIES = ['/srv/one', '/srv/two'];

interface Context {
  readonly random: Random;
  readonly name: string;
  /** The programs that it may depend on. */
  readonly earlier: readonly string[];
}

const hook = (role: Role) => (context: Context) => {
  const { random } = context;
  const options = { runs: random.pick([1, 50, 700, 700, 2500]), code: random.maybe(0.05, [1]) };
  return { [`${role}_hook`]: commandOf(role, options), [`${role}_hook_timeout`]: random.pick(['2', '5']) };
};

/** Each gives the keys of one feature. A new feature of programs is a new row. */
const FEATURES = {
  dependencies: ({ random, earlier }) => ({
    depends_on: [
      ...random.shuffled(earlier).slice(0, random.between(1, 2)),
      ...(random.chance(0.1) ? ['g'] : []),
    ].join(),
  }),
  pool: ({ random }) => ({
    numprocs: random.pick(['0', '1', '2', '2', '2', '3']),
    process_name: '%(program_name)s%(process_num)d',
  }),
  autostart: () => ({ autostart: 'false' }),
  autorestart: ({ random }) => ({ autorestart: random.pick(['false', 'unexpected']) }),
  priority: ({ random }) => ({ priority: random.pick(['1', '500']) }),
  retries: ({ random }) => ({ startretries: random.pick(['0', '1']), restartpause: random.pick(['0', '0.3', '2']) }),
  startsecs: ({ random }) => ({ startsecs: random.pick(['0', '1', '2']) }),
  killasgroup: ({ random }) => ({ killasgroup: 'true', stopasgroup: random.pick(['true', 'false']) }),
  preStart: hook('pre_start'),
  preStop: hook('pre_stop'),
  postStop: hook('post_stop'),
  ready: ({ random }) => ({
    ready_check: random.pick([commandOf('ready'), 'log:READY', 'notify']),
    ready_timeout: '2',
  }),
  liveness: ({ random }) => ({
    liveness_check_script: commandOf('liveness'),
    liveness_check_period: '1.5',
    liveness_check_failure_threshold: '1',
    liveness_check_failure_action: random.pick(['restart', 'restart', 'stop']),
  }),
  watchdog: () => ({ watchdogsecs: '2' }),
  memory: () => ({ max_memory: '10MB' }),
  autoreload: ({ random }) => ({ autoreload: 'true', directory: random.pick(DIRECTORIES) }),
  essential: ({ random }) => ({ essential: String(random.chance(0.3)) }),
  listen: ({ random, name }) => ({
    listen: random.pick([`tcp://127.0.0.1:${8000 + NAMES.indexOf(name)}`, `unix:///run/${name}.sock`]),
  }),
  logs: ({ name }) => ({ stdout_logfile: `/log/${name}.log` }),
} satisfies Record<string, (context: Context) => Section>;

type Feature = keyof typeof FEATURES;

const KINDS = {
  service: () => ({}),
  job: () => ({ oneshot: 'true' }),
  cron: ({ random }) => ({ cron: random.pick(['* * * * * *', '*/3 * * * * *']) }),
  fastcgi: ({ random, name }) => ({
    socket: random.pick([`tcp://127.0.0.1:${7000 + NAMES.indexOf(name)}`, `unix:///run/${name}.fcgi`]),
  }),
  listener: () => ({ events: 'PROCESS_STATE' }),
} satisfies Record<string, (context: Context) => Section>;

type Kind = keyof typeof KINDS;

const SECTION_PREFIXES: Partial<Record<Kind, string>> = { fastcgi: 'fcgi-program', listener: 'eventlistener' };
const ROLES: Partial<Record<Kind, Role>> = { job: 'job', cron: 'job', listener: 'listener' };
const COMMON_KINDS: Kind[] = ['service', 'service', 'service', 'service', 'job', 'cron', 'fastcgi', 'listener'];

/** Each seed uses a few features heavily, since faults lie where two or three of them meet. */
export class ConfigGenerator {
  config: Sections;
  readonly #random: Random;
  /** A program depends only on those before it, and on the group. */
  #order: readonly string[];
  readonly #features: readonly Feature[];
  /** How likely each misbehaviour of a program is. */
  readonly #trouble: number;
  #lastVersion = 0;

  constructor(random: Random) {
    this.#random = random;
    this.#order = random.shuffled(NAMES).slice(0, random.between(2, NAMES.length));
    const likelihoods: Partial<Record<Feature, number>> = {
      dependencies: 0.75,
      pool: 0.6,
      essential: 0.1,
      autostart: 0.15,
    };
    this.#features = (Object.keys(FEATURES) as Feature[]).filter((name) => random.chance(likelihoods[name] ?? 0.25));
    this.#trouble = random.pick([0, 0.1, 0.25]);
    const supervisord = {
      ...random.pick<Section>([{}, { statedir: '/state' }, { statedir: '/state', adopt: 'true' }]),
      ...(random.chance(0.3) && { parallel_stop: 'true' }),
    };
    this.config = {
      supervisord,
      ...(random.chance(0.15) && clusterSection(!('adopt' in supervisord) && random.chance(0.3))),
    };
    for (const name of random.shuffled(this.#order.filter((_, index) => index === 0 || random.chance(0.85)))) {
      this.config = edited(this.config, this.#newProgram(name));
    }
    if (random.chance(0.4)) this.config = edited(this.config, this.#newGroup());
  }

  /** The sections of the programs. */
  get #programs(): string[] {
    return Object.keys(this.config).filter(isProgram);
  }

  /** A program in the config as it now is, with its group and one of its processes. */
  pickTarget(preferred = /./): { program: string; group: string; process: string } {
    const fitting = this.#programs.filter((name) => preferred.test(JSON.stringify(this.config[name])));
    const section = this.#random.maybe(1, fitting) ?? this.#random.maybe(1, this.#programs) ?? 'program:a';
    const [program, numprocs] = [nameOf(section), this.config[section]?.numprocs];
    const group = membersOf(this.config, 'group:g').includes(program) ? 'g' : program;
    const name = numprocs ? `${program}${this.#random.between(0, Math.max(Number(numprocs) - 1, 0))}` : program;
    return { program, group, process: group === name ? name : `${group}:${name}` };
  }

  /** Also makes the edit to `config`. */
  nextEdit(): Edit {
    const random = this.#random;
    const section = random.maybe(1, this.#programs);
    const release = () => this.#release(0.8);
    const replace = () => {
      const name = random.pick(this.#order);
      const old = this.#programs.find((each) => nameOf(each) === name);
      const [[fresh, keys] = ['', {}]] = Object.entries(this.#newProgram(name));
      return old ? { [old]: null, [fresh]: { ...nulls(this.config[fresh]), ...keys } } : { [fresh]: keys };
    };
    const edits: (() => Edit)[] = section
      ? [
          release,
          release,
          release,
          replace,
          () => (random.chance(0.4) ? this.#reorder() : release()),
          () => ({ [section]: this.#newVersion(section) }),
          () => ({ [section]: this.#toggleFeature(section) }),
          () => ({ [section]: this.#toggleFeature(section) }),
          () =>
            random.chance(0.5) ? { [section]: null } : random.chance(0.7) ? this.#newGroup() : { 'group:g': null },
        ]
      : [replace];
    const edit = random.pick(edits)();
    this.config = edited(this.config, edit);
    return edit;
  }

  /** Gives each program a new command, in `config` too. */
  releaseAll(): Edit {
    const edit = this.#release(1);
    this.config = edited(this.config, edit);
    return edit;
  }

  #release(share: number): Edit {
    const chosen = this.#programs.filter(() => this.#random.chance(share));
    return Object.fromEntries(chosen.map((name) => [name, this.#newVersion(name)]));
  }

  /** Groups from before and after this edit may depend on each other in a cycle. */
  #reorder(): Edit {
    this.#order = this.#random.shuffled(this.#order);
    return Object.fromEntries(
      this.#programs.map((name) => [name, FEATURES.dependencies(this.#contextOf(nameOf(name)))]),
    );
  }

  #contextOf(name: string): Context {
    return { random: this.#random, name, earlier: this.#order.slice(0, this.#order.indexOf(name)) };
  }

  #newProgram(name: string): Sections {
    const random = this.#random;
    const context = this.#contextOf(name);
    const kind = context.earlier.length === 0 && random.chance(0.3) ? 'job' : random.pick(COMMON_KINDS);
    const keys = {
      command: this.#command(ROLES[kind] ?? 'service'),
      startsecs: '0',
      stopwaitsecs: '3',
      ...KINDS[kind](context),
    };
    for (const feature of this.#features)
      if (random.chance(feature === 'dependencies' ? 0.8 : 0.6)) Object.assign(keys, FEATURES[feature](context));
    return { [`${SECTION_PREFIXES[kind] ?? 'program'}:${name}`]: keys };
  }

  #newGroup(): Sections {
    return { 'group:g': { programs: this.#random.shuffled(this.#order).slice(0, this.#random.between(1, 3)).join() } };
  }

  #toggleFeature(section: string): NonNullable<Edit[string]> {
    const random = this.#random;
    const features =
      this.#features.length > 0 && random.chance(0.7) ? this.#features : (Object.keys(FEATURES) as Feature[]);
    const keys = FEATURES[random.pick(features)](this.#contextOf(nameOf(section)));
    return random.chance(0.25) ? nulls(keys) : keys;
  }

  #newVersion(section: string): Section {
    return { command: this.#command(parseCommand(this.config[section]?.command?.split(' ') ?? []).role) };
  }

  #command(role: Role): string {
    const [random, trouble] = [this.#random, this.#trouble];
    const command = commandOf(role, {
      version: ++this.#lastVersion,
      runs: role === 'job' ? random.pick([1, 300, 1500]) : random.maybe(trouble, [1, 500, 4000]),
      code: random.maybe(role === 'job' ? trouble : trouble * 3, [1]),
      readyAfter: random.maybe(0.3, trouble > 0 ? [100, 800, 60_000] : [100, 800]),
      stopsAfter: random.maybe(0.5, [10, 400, 400, 2500, 60_000]),
      lingers: random.maybe(trouble, [50]),
    });
    return random.chance(trouble / 5) ? command.replace(APP, MISSING_APP) : command;
  }
}

const nulls = (keys: Section = {}) => Object.fromEntries(Object.keys(keys).map((key) => [key, null]));
