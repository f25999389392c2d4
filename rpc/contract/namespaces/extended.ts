// All that Supervisor does not have.
import { LONGEST_WAIT_SECONDS } from '../constants';
import type { Declarations } from '../declaration';
import { boolean, double, int, optional, string, strings } from '../params';
import { arrayOf, STRING, struct, TRUE } from '../results';
import { PROCESS_NAME, PROCESS_OR_GROUP } from './supervisor';

const SELECTION = optional(string('name', 'A process, `group:*`, or nothing for all.'), '');
const SAMPLES = optional(int('samples', 'How many of the latest samples to give as history. At most 300 are kept.'), 0);
const PROGRAM_OR_PROCESS = string('name', 'A program, a process as `group:name`, or all of `group:*`.');
const GROUPS = optional(strings('groups', 'Names of groups, or none for all.'), []);
const TARGETS = strings('names', 'Each a process, `group:*` or `all`.');
const BATCH = optional(int('batch', 'How many processes may be down at a time.'), 1);
const DELAY = optional(double('delay', 'Seconds to wait between batches.'), 0);
const CHANGE_ID = optional(string('id', 'Any short text, by which getChanges finds this change meanwhile.'), '');

export const EXTENDED = {
  getVersion: {
    help: 'The version of supervisord-ts.',
    params: [],
    returns: STRING,
    changes: false,
  },
  tailLog: {
    help: 'What a log has gained since an offset, in whole characters, as a struct of text, offset and overflow.',
    params: [
      PROCESS_NAME,
      string('channel', '`stdout`, `stderr`, or `main` for the activity log, which ignores the name.'),
      int('offset', 'The offset that the previous call gave. A negative one counts from the end.'),
      int('length', 'The most bytes to give. If there are more, the older ones are skipped and overflow is true.'),
    ],
    returns: struct('LogTail'),
    changes: false,
  },
  getSession: {
    help: "A struct of the daemon's identifier, hostname, version, pid and clustered, and whether the caller is readonly.",
    params: [],
    returns: struct('SessionInfo'),
    changes: false,
  },
  getProcessDetails: {
    help: 'For each process the struct of getProcessInfo, plus program, restarts, last_exit, stoppable and healthy.',
    params: [SELECTION],
    returns: arrayOf(struct('ProcessDetails')),
    changes: false,
  },
  getProcessSettings: {
    help: 'The settings that a process runs with, secrets masked.',
    params: [PROCESS_NAME],
    returns: struct('MaskedSettings'),
    changes: false,
  },
  getProcessStats: {
    help: "CPU and memory of each process's whole tree, as a struct of times and processes. Keeps sampling going.",
    params: [SELECTION, SAMPLES],
    returns: struct('ProcessStats'),
    changes: false,
  },
  getHostStats: {
    help: "The host's load, CPU per core, memory, network, disks and filesystems. Keeps sampling going.",
    params: [SAMPLES],
    returns: struct('HostStats'),
    changes: false,
  },
  getRecentEvents: {
    help: 'The latest changes of state, newest first, as structs of time, name, group, from_state, state and detail.',
    params: [SELECTION, optional(int('limit', 'The most to give.'), 100)],
    returns: arrayOf(struct('JournalEntry')),
    changes: false,
  },
  scale: {
    help:
      'Gives a program that many processes, and leaves alone those that it keeps. Answers once surplus ones have ' +
      'stopped, with a struct of added and removed, two lists of names.',
    params: [string('program', 'The name of its section.'), int('numprocs', 'How many processes it is to have.')],
    returns: struct('ScaleResult'),
    changes: true,
  },
  disable: {
    help: 'Stops processes, and keeps anything from starting them. Gives their names.',
    params: [PROGRAM_OR_PROCESS],
    returns: arrayOf(STRING),
    changes: true,
  },
  enable: {
    help: 'Undoes disable, and starts what has autostart. Gives the names of the processes.',
    params: [PROGRAM_OR_PROCESS],
    returns: arrayOf(STRING),
    changes: true,
  },
  plan: {
    help: 'What apply would do with the config as it is on disk now, and what needs a reload. Changes nothing.',
    params: [GROUPS],
    returns: struct('Plan'),
    changes: false,
  },
  apply: {
    help:
      'Reads the config and touches only what has changed, in dependency order, each batch ready before the next. ' +
      'Answers once it has ended, and goes on if the caller does not wait for that.',
    params: [
      GROUPS,
      BATCH,
      DELAY,
      optional(boolean('rollback', 'Put the old settings back after a failure.'), true),
      CHANGE_ID,
      optional(string('digest', 'From plan. If the plan is no longer that one, nothing is done.'), ''),
    ],
    returns: struct('ChangeReport'),
    changes: true,
  },
  update: {
    help: 'Reads the config, and stops, removes and adds whole groups, in dependency order. Does not wait for starts.',
    params: [GROUPS, CHANGE_ID],
    returns: struct('ChangeReport'),
    changes: true,
  },
  start: {
    help: 'Starts the targets one after another, each after what it needs. Each step has the result of that call.',
    params: [TARGETS, CHANGE_ID],
    returns: struct('ChangeReport'),
    changes: true,
  },
  stop: {
    help: 'Stops the targets one after another, each before what it needs. Each step has the result of that call.',
    params: [TARGETS, CHANGE_ID],
    returns: struct('ChangeReport'),
    changes: true,
  },
  restart: {
    help: 'A stop and then a start, as one change.',
    params: [TARGETS, CHANGE_ID],
    returns: struct('ChangeReport'),
    changes: true,
  },
  restartRolling: {
    help: 'Restarts the processes a batch at a time, each ready before the next, and stops at the first failure.',
    params: [TARGETS, BATCH, DELAY, CHANGE_ID],
    returns: struct('ChangeReport'),
    changes: true,
  },
  getChanges: {
    help: 'The changes that give a ChangeReport and are waiting or running, and the last 20 to end, oldest first.',
    params: [
      optional(string('id', 'Only the one that was given this id.'), ''),
      optional(int('since', 'How many steps to leave out from the start of each.'), 0),
    ],
    returns: arrayOf(struct('ChangeReport')),
    changes: false,
    duringShutdown: true,
  },
  waitForState: {
    help:
      'Waits until each process has been in a state, however briefly. Gives the struct of getProcessInfo for each ' +
      'that has not, once time is up or one of them is FATAL.',
    params: [
      PROCESS_OR_GROUP,
      string('state', 'Such as RUNNING.'),
      optional(double('timeout', `Seconds, at most ${LONGEST_WAIT_SECONDS}.`), LONGEST_WAIT_SECONDS),
    ],
    returns: arrayOf(struct('ProcessInfo')),
    changes: false,
  },
  upgrade: {
    help: 'Replaces the daemon in place with what is installed, and gives that version. FAILED says why it did not.',
    params: [],
    returns: STRING,
    changes: true,
  },
  getUpgrades: {
    help: 'The `count` of upgrades that this daemon has been through, and the `failure` of the last attempt, if any.',
    params: [],
    returns: struct('UpgradeStatus'),
    changes: false,
  },
  shutdownAndKeep: {
    help: 'Ends the daemon and leaves the programs running, for the next daemon to adopt. Needs `adopt=true`.',
    params: [],
    returns: TRUE,
    changes: true,
  },
} as const satisfies Declarations;
