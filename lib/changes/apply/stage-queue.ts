import type { ProcessRef } from '../../events/events';
import type { Cancel } from '../../os/clock';
import type { Supervisor } from '../../supervisor/supervisor';
import { programOf } from './move';
import type { Stage } from './plan';

const programsOf = (stage: Stage) => stage.map(programOf);

/** The stages in order, except that a member of a pool that has gone down since the plan goes before the healthy ones. */
export class StageQueue {
  readonly close: Cancel;
  readonly #left: Set<Stage>;
  readonly #weakened = new Set<Stage>();

  constructor(supervisor: Supervisor, stages: readonly Stage[]) {
    this.#left = new Set(stages);
    const stageOf = new Map<ProcessRef | undefined, Stage>();
    for (const stage of stages) for (const { kind, from } of stage) if (kind === 'replace') stageOf.set(from, stage);
    this.close = supervisor.events.subscribe((event) => {
      const stage = event.type === 'state' && event.from === 'RUNNING' ? stageOf.get(event.process) : undefined;
      if (stage && this.#left.has(stage)) this.#weakened.add(stage);
    });
  }

  get left(): Stage[] {
    return [...this.#left];
  }

  /** What `take` would give. */
  get next(): Stage | undefined {
    const [planned] = this.#left;
    if (!planned || this.#weakened.size === 0) return planned;
    const programs = new Set(programsOf(planned));
    const isUrgent = (stage: Stage) =>
      stage.some(({ process }) => process?.state !== 'RUNNING') &&
      programsOf(stage).every((name) => programs.has(name));
    return [...this.#weakened].find(isUrgent) ?? planned;
  }

  take(): Stage | undefined {
    const stage = this.next;
    if (stage) for (const stages of [this.#left, this.#weakened]) stages.delete(stage);
    return stage;
  }
}
