// Supervisor's own methods. What we add goes in extended.ts.
import type { Declarations } from '../declaration';
import { boolean, bytes, int, optional, string } from '../params';
import { arrayOf, BOOLEAN, either, INT, STRING, struct, TRUE, tupleOf } from '../results';

export const PROCESS_NAME = string('name', 'A process: `group:name`, or just `name` if its group is named the same.');
export const PROCESS_OR_GROUP = string('name', 'A process as `name` or `group:name`, or all of `group:*`.');
const WAIT = optional(boolean('wait', 'Answer only when it is done.'), true);
const GROUP_NAME = string('name', 'A group.');
const SIGNAL = string('signal', 'A name such as HUP, or a number.');
const OFFSET = int('offset', 'The first byte. A negative offset counts from the end, and needs length 0.');
const LENGTH = int('length', 'How many bytes; 0 for all up to the end.');
const TAIL_OFFSET = int('offset', 'The offset that the previous call gave, or 0.');
const TAIL_LENGTH = int('length', 'The most bytes to give.');

const FOR_EACH_PROCESS = arrayOf(struct('ProcessResult'));
/** For `group:*` Supervisor answers with an array, though its signature says boolean. */
const FOR_PROCESS_OR_GROUP = either(TRUE, FOR_EACH_PROCESS);
const TAIL = tupleOf(STRING, INT, BOOLEAN);
const GROUPS = arrayOf(STRING);

export const SUPERVISOR = {
  getAPIVersion: {
    aliases: ['getVersion'],
    help: 'The version of this interface: 3.0.',
    params: [],
    returns: STRING,
    changes: false,
  },
  getSupervisorVersion: {
    help: 'The release of Supervisor that we stand in for.',
    params: [],
    returns: STRING,
    changes: false,
  },
  getIdentification: {
    help: 'The `identifier` setting.',
    params: [],
    returns: STRING,
    changes: false,
  },
  getPID: {
    help: "The daemon's process id.",
    params: [],
    returns: INT,
    changes: false,
  },
  getState: {
    help: "The daemon's statecode and statename.",
    params: [],
    returns: struct('DaemonState'),
    changes: false,
  },
  shutdown: {
    help: 'Stops every process and ends the daemon. Answers at once.',
    params: [],
    returns: TRUE,
    changes: true,
  },
  restart: {
    help: 'Stops every process and starts over from the config. If that is broken, nothing stops: CANT_REREAD says why.',
    params: [],
    returns: TRUE,
    changes: true,
  },
  sendRemoteCommEvent: {
    help: 'Sends a REMOTE_COMMUNICATION event to the listeners.',
    params: [string('type', 'Goes into the first line of the payload.'), string('data', 'The rest of the payload.')],
    returns: TRUE,
    changes: true,
    duringShutdown: true,
  },
  getProcessInfo: {
    help:
      'A struct of name, group, description, start, stop, now, state, statename, spawnerr, exitstatus, logfile, ' +
      'stdout_logfile, stderr_logfile and pid.',
    params: [PROCESS_NAME],
    returns: struct('ProcessInfo'),
    changes: false,
  },
  getAllProcessInfo: {
    help: 'The struct of getProcessInfo for every process, sorted by group and name.',
    params: [],
    returns: arrayOf(struct('ProcessInfo')),
    changes: false,
  },
  startProcess: {
    help: 'Starts a process. Waiting lasts until it is RUNNING.',
    params: [PROCESS_OR_GROUP, WAIT],
    returns: FOR_PROCESS_OR_GROUP,
    changes: true,
  },
  startProcessGroup: {
    help:
      'Starts the processes of a group that are not running. Gives a struct of name, group, status and description ' +
      'for each.',
    params: [GROUP_NAME, WAIT],
    returns: FOR_EACH_PROCESS,
    changes: true,
  },
  startAllProcesses: {
    help: 'Starts every process that is not running. Gives a struct of name, group, status and description for each.',
    params: [WAIT],
    returns: FOR_EACH_PROCESS,
    changes: true,
  },
  stopProcess: {
    help: 'Stops a process, or cancels a restart that is due. Waiting lasts until it is STOPPED.',
    params: [PROCESS_OR_GROUP, WAIT],
    returns: FOR_PROCESS_OR_GROUP,
    changes: true,
  },
  stopProcessGroup: {
    help: 'Stops the running processes of a group. Gives a struct of name, group, status and description for each.',
    params: [GROUP_NAME, WAIT],
    returns: FOR_EACH_PROCESS,
    changes: true,
  },
  stopAllProcesses: {
    help: 'Stops every running process. Gives a struct of name, group, status and description for each.',
    params: [WAIT],
    returns: FOR_EACH_PROCESS,
    changes: true,
  },
  signalProcess: {
    help: 'Sends a signal to a process.',
    params: [PROCESS_OR_GROUP, SIGNAL],
    returns: FOR_PROCESS_OR_GROUP,
    changes: true,
  },
  signalProcessGroup: {
    help:
      'Sends a signal to the running processes of a group. Gives a struct of name, group, status and description ' +
      'for each.',
    params: [GROUP_NAME, SIGNAL],
    returns: FOR_EACH_PROCESS,
    changes: true,
  },
  signalAllProcesses: {
    help: 'Sends a signal to every running process. Gives a struct of name, group, status and description for each.',
    params: [SIGNAL],
    returns: FOR_EACH_PROCESS,
    changes: true,
  },
  sendProcessStdin: {
    help: "Writes to a process's standard input. NO_FILE means that it has closed it, or has no pipe there.",
    params: [PROCESS_NAME, bytes('chars', 'Text, which is sent as UTF-8, or base64 data.')],
    returns: TRUE,
    changes: true,
  },
  readProcessStdoutLog: {
    aliases: ['readProcessLog'],
    help: "Part of a process's stdout log.",
    params: [PROCESS_NAME, OFFSET, LENGTH],
    returns: STRING,
    changes: false,
  },
  tailProcessStdoutLog: {
    aliases: ['tailProcessLog'],
    help:
      "The last bytes of a process's stdout log, as [text, offset, overflow]. The text can start before the offset " +
      'asked for; extended.tailLog gives only what is new.',
    params: [PROCESS_NAME, TAIL_OFFSET, TAIL_LENGTH],
    returns: TAIL,
    changes: false,
  },
  readProcessStderrLog: {
    help: "Part of a process's stderr log.",
    params: [PROCESS_NAME, OFFSET, LENGTH],
    returns: STRING,
    changes: false,
  },
  tailProcessStderrLog: {
    help:
      "The last bytes of a process's stderr log, as [text, offset, overflow]. The text can start before the offset " +
      'asked for; extended.tailLog gives only what is new.',
    params: [PROCESS_NAME, TAIL_OFFSET, TAIL_LENGTH],
    returns: TAIL,
    changes: false,
  },
  readLog: {
    aliases: ['readMainLog'],
    help: 'Part of the activity log.',
    params: [OFFSET, LENGTH],
    returns: STRING,
    changes: false,
  },
  clearLog: {
    help: 'Empties the activity log.',
    params: [],
    returns: TRUE,
    changes: true,
  },
  clearProcessLogs: {
    aliases: ['clearProcessLog'],
    help: "Empties a process's stdout and stderr logs.",
    params: [PROCESS_NAME],
    returns: TRUE,
    changes: true,
  },
  clearAllProcessLogs: {
    help: 'Empties the logs of every process. Gives a struct of name, group, status and description for each.',
    params: [],
    returns: FOR_EACH_PROCESS,
    changes: true,
  },
  getAllConfigInfo: {
    help: 'The main settings of every process in the config as last read, and whether its group is in use.',
    params: [],
    returns: arrayOf(struct('ConfigInfo')),
    changes: false,
  },
  reloadConfig: {
    help: 'Reads the config again without applying it. Gives [[added, changed, removed]], three lists of group names.',
    params: [],
    returns: tupleOf(tupleOf(GROUPS, GROUPS, GROUPS)),
    changes: true,
  },
  addProcessGroup: {
    help: 'Puts a group from the config as last read into use, and starts what has autostart.',
    params: [GROUP_NAME],
    returns: TRUE,
    changes: true,
  },
  removeProcessGroup: {
    help: 'Takes a group out of use. Its processes must be stopped.',
    params: [GROUP_NAME],
    returns: TRUE,
    changes: true,
  },
} as const satisfies Declarations;
