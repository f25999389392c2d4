export const FAULT_CODES = {
  UNKNOWN_METHOD: 1,
  INCORRECT_PARAMETERS: 2,
  BAD_ARGUMENTS: 3,
  SIGNATURE_UNSUPPORTED: 4,
  SHUTDOWN_STATE: 6,
  BAD_NAME: 10,
  BAD_SIGNAL: 11,
  NO_FILE: 20,
  NOT_EXECUTABLE: 21,
  FAILED: 30,
  ABNORMAL_TERMINATION: 40,
  SPAWN_ERROR: 50,
  ALREADY_STARTED: 60,
  NOT_RUNNING: 70,
  SUCCESS: 80,
  ALREADY_ADDED: 90,
  STILL_RUNNING: 91,
  CANT_REREAD: 92,
} as const;

export const CLUSTER_FAULT_CODES = {
  SUPVISORS_CONF_ERROR: 100,
  BAD_SUPVISORS_STATE: 101,
  NOT_MANAGED: 102,
  DISABLED: 103,
  NOT_APPLICABLE: 104,
  NOT_INSTALLED: 105,
} as const;

export type FaultName = keyof typeof FAULT_CODES;

/** An XML-RPC fault: thrown by methods on the server, and by the client when it receives one. */
export class Fault extends Error {
  override readonly name = 'Fault';

  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }

  is(name: FaultName): boolean {
    return this.code === FAULT_CODES[name];
  }
}

export function fault(name: FaultName, detail?: string): Fault {
  return new Fault(FAULT_CODES[name], detail === undefined ? name : `${name}: ${detail}`);
}
