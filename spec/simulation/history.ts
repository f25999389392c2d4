// All that happens in one run, as plain data. Any step, section or key can be left out, and the rest still runs.

export type Section = Readonly<Record<string, string>>;
export type Sections = Readonly<Record<string, Section>>;

/** Null removes a section or a key. */
export type Edit = Readonly<Record<string, Readonly<Record<string, string | null>> | null>>;

export type Action =
  /** A broken edit holds until the next. */
  | { readonly do: 'edit'; readonly sections: Edit; readonly isBroken?: true }
  | { readonly do: 'call'; readonly method: string; readonly params: readonly unknown[]; readonly leavesAfter?: number }
  /** The separate calls of Supervisor's own client, with a pause between them. */
  | { readonly do: 'stock update'; readonly pause: number; readonly leavesAfter?: number }
  | { readonly do: 'stock restart'; readonly name: string; readonly pause: number; readonly leavesAfter?: number }
  | { readonly do: 'crash' | 'hang' | 'leak memory'; readonly name: string }
  | { readonly do: 'change a file' | 'remove a socket'; readonly path: string }
  | { readonly do: 'fill the disk' | 'fail hooks' | 'fail forks'; readonly for: number }
  | { readonly do: 'SIGHUP' | 'SIGTERM' | 'kill the daemon' };

/** `after` is the milliseconds since the step before. */
export type Step = Action & { readonly after: number };

export interface History {
  readonly diskMilliseconds: number;
  readonly config: Sections;
  readonly steps: readonly Step[];
}

export const isProgram = (section: string) => /^(program|fcgi-program|eventlistener):/.test(section);
export const nameOf = (section: string) => section.slice(section.indexOf(':') + 1);

const withoutNulls = <Value>(entries: Record<string, Value | null>) =>
  Object.fromEntries(Object.entries(entries).filter((entry): entry is [string, Value] => entry[1] !== null));

/** A program that is left without a command is gone. */
export function edited(config: Sections, edit: Edit): Sections {
  const changed = Object.entries(edit).map(([name, keys]) => {
    const section = keys && withoutNulls({ ...config[name], ...keys });
    return [name, isProgram(name) && !section?.command ? null : section] as const;
  });
  return withoutNulls({ ...config, ...Object.fromEntries(changed) });
}

/** Those of a [group:x] that exist. */
export const membersOf = (config: Sections, group: string) =>
  config[group]?.programs?.split(',').filter((name) => config[`program:${name}`]) ?? [];

export function configText(config: Sections): string {
  const supervisord = {
    logfile: '/log/supervisord.log',
    pidfile: '/run/pid',
    childlogdir: '/log',
    ...config.supervisord,
  };
  const all: Sections = {
    ...config,
    supervisord,
    inet_http_server: { port: '127.0.0.1:9001' },
    'rpcinterface:supervisor': { 'supervisor.rpcinterface_factory': 'supervisor.rpcinterface:make_main_rpcinterface' },
  };
  const sections = Object.entries(all).flatMap(([name, keys]) => {
    const programs = membersOf(config, name).join(',');
    if (name.startsWith('group:') && programs === '') return [];
    const lines = Object.entries(programs ? { ...keys, programs } : keys).map(([key, value]) => `${key}=${value}\n`);
    return `[${name}]\n${lines.join('')}`;
  });
  return sections.join('');
}

/** JSON, with a line for each section and step. */
export function formatHistory({ diskMilliseconds, config, steps }: History): string {
  const sections = Object.entries(config).map(([name, keys]) => `\n    "${name}": ${JSON.stringify(keys)}`);
  const lines = steps.map(({ after, ...action }) => `\n    ${JSON.stringify({ after, ...action })}`);
  const members = [`"diskMilliseconds": ${diskMilliseconds}`, `"config": {${sections.join()}\n  }`];
  return `{\n  ${[...members, `"steps": [${lines.join()}\n  ]`].join(',\n  ')}\n}`;
}
