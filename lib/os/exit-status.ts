import { signalName } from './signals';

export type ExitStatus =
  | { readonly kind: 'exited'; readonly code: number }
  | { readonly kind: 'signalled'; readonly signal: number; readonly coreDumped: boolean };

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

export function describeExit(status: ExitStatus): string {
  switch (status.kind) {
    case 'exited':
      return `exit status ${status.code}`;
    case 'signalled':
      return `terminated by ${signalName(status.signal)}${status.coreDumped ? ' (core dumped)' : ''}`;
  }
}
