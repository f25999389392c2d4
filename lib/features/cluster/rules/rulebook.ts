import type { Distribution, RunningFailureStrategy, StartingFailureStrategy, StartingStrategy } from '../enums';
import type { Formula } from './formula';
import { matchIn } from './pattern';
import type { ApplicationRule, ProgramRule, Selector } from './read';

interface CommonRules {
  /** Names of instances and stereotypes, `*`, `#` and `@`. */
  readonly identifiers: readonly string[];
  readonly startSequence: number;
  readonly stopSequence: number;
  readonly startingFailure: StartingFailureStrategy;
  readonly runningFailure: RunningFailureStrategy;
}

export interface ApplicationRules extends CommonRules {
  /** Whether a rules file mentions it. */
  readonly managed: boolean;
  readonly distribution: Distribution;
  readonly startingStrategy: StartingStrategy;
  readonly formula: Formula | undefined;
}

export interface ProcessRules extends CommonRules {
  readonly required: boolean;
  readonly waitExit: boolean;
  readonly loading: number;
}

/** The exact name, else the pattern with the longest match, else the first of those. */
function select<Rule extends { selector: Selector }>(rules: readonly Rule[], name: string): Rule | undefined {
  const score = ({ selector }: Rule) =>
    typeof selector === 'string' ? (selector === name ? Infinity : -1) : (matchIn(name, selector)?.length ?? -1);
  const scores = rules.map(score);
  return rules[scores.indexOf(Math.max(0, ...scores))];
}

function commonRules(rule: Partial<ProgramRule | ApplicationRule>, parent?: ApplicationRule): CommonRules {
  const startSequence = Math.max(rule.start_sequence ?? 0, 0);
  return {
    identifiers: rule.identifiers ?? ['*'],
    startSequence,
    stopSequence: rule.stop_sequence !== undefined && rule.stop_sequence >= 0 ? rule.stop_sequence : startSequence,
    startingFailure: rule.starting_failure_strategy ?? parent?.starting_failure_strategy ?? 'ABORT',
    runningFailure: rule.running_failure_strategy ?? parent?.running_failure_strategy ?? 'CONTINUE',
  };
}

/** The rules that apply to a group or process, with defaults filled in. */
export class Rulebook {
  readonly #processes = new Map<string, ProcessRules>();
  readonly #rules: readonly ApplicationRule[];
  readonly #usualStrategy: StartingStrategy;

  constructor(rules: readonly ApplicationRule[], usualStrategy: StartingStrategy) {
    this.#rules = rules;
    this.#usualStrategy = usualStrategy;
  }

  application(name: string): ApplicationRules {
    const rule = select(this.#rules, name);
    return {
      ...commonRules(rule ?? {}),
      managed: rule !== undefined,
      distribution: rule?.distribution ?? (rule?.distributed === false ? 'SINGLE_INSTANCE' : 'ALL_INSTANCES'),
      startingStrategy: rule?.starting_strategy ?? this.#usualStrategy,
      formula: rule?.operational_status,
    };
  }

  process(application: string, name: string): ProcessRules {
    const key = `${application}:${name}`;
    const rules = this.#processes.get(key) ?? this.#work(application, name);
    this.#processes.set(key, rules);
    return rules;
  }

  #work(application: string, name: string): ProcessRules {
    const parent = select(this.#rules, application);
    const rule: Partial<ProgramRule> = select(parent?.programs ?? [], name) ?? {};
    const common = commonRules(rule, parent);
    return {
      ...common,
      // A process without a start_sequence is never started automatically, so it cannot be required.
      required: rule.required === true && common.startSequence > 0,
      waitExit: rule.wait_exit ?? false,
      loading: rule.expected_loading ?? 0,
    };
  }
}
