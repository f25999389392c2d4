import { readdirSync, readFileSync, readlinkSync } from './fs';

export interface ProcessStat {
  readonly pid: number;
  /** `Z` for a zombie. */
  readonly state: string;
  readonly parent: number;
  readonly group: number;
  /** In clock ticks: its own, and that of the children it has waited for. */
  readonly cpuTicks: number;
  readonly childCpuTicks: number;
  /** In clock ticks since boot. With the pid, it identifies a process until the next boot. */
  readonly startTicks: number;
  readonly residentPages: number;
  /** A zombie's status as waitpid would give it. Undefined if we lack the permission to read it. */
  readonly waitStatus: number | undefined;
}

/** Undefined once the process is gone. */
export function readProcessStat(pid: number): ProcessStat | undefined {
  try {
    return parseProcessStat(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return undefined;
  }
}

export function parseProcessStat(text: string): ProcessStat {
  // The name in parentheses can hold anything, so fields are counted from its end, with proc(5)'s numbers.
  const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
  const field = (number: number) => Number(fields[number - 3]);
  return {
    pid: parseInt(text),
    state: fields[0] ?? '',
    parent: field(4),
    group: field(5),
    cpuTicks: field(14) + field(15),
    childCpuTicks: field(16) + field(17),
    startTicks: field(22),
    residentPages: field(24),
    // Without that permission, both the status (52) and the wait channel (35) read as 0.
    waitStatus: fields[0] === 'Z' && (field(52) !== 0 || field(35) !== 0) ? field(52) : undefined,
  };
}

/** The number under which a process has a socket open, if it does and we may look. */
export function descriptorOfSocket(pid: number, inode: number): number | undefined {
  const orNothing = <T>(read: () => T) => {
    try {
      return read();
    } catch {
      return undefined;
    }
  };
  const isTheSocket = (fd: string) => orNothing(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) === `socket:[${inode}]`;
  const found = orNothing(() => readdirSync(`/proc/${pid}/fd`))?.find(isTheSocket);
  return found === undefined ? undefined : Number(found);
}

export function allPids(): number[] {
  return readdirSync('/proc').map(Number).filter(Number.isInteger);
}
