import type { Workspace } from './workspace';

export type Keys = Readonly<Record<string, string | number | boolean>>;

export function section(header: string, keys: Keys): string {
  return [`[${header}]`, ...Object.entries(keys).map(([key, value]) => `${key}=${value}`), ''].join('\n');
}

/** Keeps everything inside the workspace. */
export function writeConfig(workspace: Workspace, sections: readonly string[], supervisord: Keys = {}): string {
  const places = { logfile: '%(here)s/supervisord.log', pidfile: '%(here)s/pid', childlogdir: '%(here)s' };
  const preamble = [
    section('supervisord', { nodaemon: true, silent: true, minfds: 4096, ...places, ...supervisord }),
    section('unix_http_server', { file: '%(here)s/socket' }),
    section('rpcinterface:supervisor', {
      'supervisor.rpcinterface_factory': 'supervisor.rpcinterface:make_main_rpcinterface',
    }),
    section('supervisorctl', { serverurl: 'unix://%(here)s/socket' }),
  ];
  return workspace.write('supervisord.conf', [...preamble, ...sections].join('\n'));
}
