// The types of an action and of the controller that it is given, for built-in actions and plug-ins alike.
import type { SupervisorClient } from '../../rpc/client/client';
import type { FlagTable, FlagValues } from '../flags';

/** Names that the daemon or the shell knows, or a fixed list of words. */
export type Candidates = 'processes' | 'targets' | 'groups' | 'actions' | readonly string[];

export interface Action {
  readonly name: string;
  /** What follows the name, such as `NAME...`. Without it, the action refuses arguments. */
  readonly usage?: string;
  /** One line, for the list of actions. */
  readonly summary: string;
  /** More lines, for `help NAME`. */
  readonly help?: readonly string[];
  /** Parsed out of the arguments, listed in help, and completed. */
  readonly flags?: FlagTable;
  /**
   * Without `flags`: among this many first arguments, a `--flag` is refused and `--help` is answered. Later ones reach
   * `run` as they are. A plug-in that leaves it out gets them all that way.
   */
  readonly checkedArguments?: number;
  /** What Tab offers for each argument; the last entry repeats. `targets` is processes, `group:*` and `all`. */
  readonly completes?: readonly Candidates[];
  /** Scripts read what it prints, on a terminal too, so outside the shell it has colour and progress only if asked. */
  readonly plain?: boolean;
  /** What it throws is printed, and the exit status becomes 1. */
  readonly run: (ctl: Controller, args: string[], flags: FlagValues) => void | Promise<void>;
}

export interface ActionSet {
  readonly name: string;
  readonly actions: readonly Action[];
}

export type Colour = 'red' | 'green' | 'yellow' | 'dim';

export interface Controller {
  readonly client: SupervisorClient;
  /** In the shell or under `-i`, where someone can answer questions. */
  readonly interactive: boolean;
  /** The built-in actions, then those of each plug-in. */
  readonly actionSets: readonly ActionSet[];
  exitStatus: number;
  print(line: string): void;
  /** Prints the line and sets the exit status, by default to 1. */
  fail(line: string, status?: number): void;
  /** Writes text as it is, and resolves once the reader has room for more. */
  write(text: string): Promise<void>;
  /** Colours the text if the output is in colour. */
  paint(colour: Colour, text: string): string;
  /** On a terminal, shows the label and the time taken while `work` is pending. */
  progress<T>(label: string, work: Promise<T>): Promise<T>;
  /** Reads a line. Gives undefined at the end of input, on Ctrl-C, or when `signal` aborts. */
  ask(prompt: string, options?: { hidden?: boolean; signal?: AbortSignal }): Promise<string | undefined>;
  /** For work that has no end of its own: the signal aborts on Ctrl-C, or when the output's reader goes away. */
  untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T>;
  /** Runs another action, as if the line had been typed. */
  execute(line: string): Promise<void>;
  /** Sends later calls to the daemon at this URL. */
  connect(url: string): void;
  /** Ends the shell after this action. */
  quit(): void;
}

/** What `supervisor.ctl_factory` names. `options` holds the other keys of the [ctlplugin:x] section. */
export type CtlPluginFactory = (section: {
  readonly name: string;
  readonly options: ReadonlyMap<string, string>;
}) => readonly Action[] | Promise<readonly Action[]>;

/** Where two sets have the same name, the earlier one wins. */
export function findAction({ actionSets }: Pick<Controller, 'actionSets'>, name: string): Action | undefined {
  return actionSets.flatMap(({ actions }) => actions).find((action) => action.name === name);
}
