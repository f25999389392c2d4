import { signalName } from './signals';

export type ExitStatus =
  | { readonly kind: 'exited'; readonly code: number }
  | { readonly kind: 'signalled'; readonly signal: number; readonly coreDumped: boolean }
  /** Only of an adopted process, whose status went to another parent. */
  | { readonly kind: 'unknown' };

export function decodeWaitStatus(status: number): ExitStatus {
  const signal = status & 0x7f;
  return signal === 0
    ? { kind: 'exited', code: (status >> 8) & 0xff }
    : { kind: 'signalled', signal, coreDumped: (status & 0x80) !== 0 };
}

/** Supervisor's `exitstatus`: -1 for anything but a plain exit. */
export function exitCode(status: ExitStatus): number {
  return status.kind === 'exited' ? status.code : -1;
}

/** As a shell would report it. */
export function shellCode(status: ExitStatus): number {
  if (status.kind === 'unknown') return 1;
  return status.kind === 'exited' ? status.code : 128 + status.signal;
}

export function describeExit(status: ExitStatus): string {
  switch (status.kind) {
    case 'exited':
      return `exit status ${status.code}`;
    case 'signalled':
      return `terminated by ${signalName(status.signal)}${status.coreDumped ? ' (core dumped)' : ''}`;
    case 'unknown':
      return 'exit status unknown';
  }
}
