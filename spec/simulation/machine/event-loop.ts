type Task = () => void;

interface Timer {
  readonly time: number;
  readonly task: Task;
}

/** More than this many turns without time passing is a loop that would never end. */
const MOST_TURNS_AT_ONCE = 5000;

const microtasksDone = () => new Promise((resolve) => setImmediate(resolve));

/** Node's event loop, in simulated milliseconds: timers, then descriptors, then immediates. */
export class EventLoop {
  now = 0;
  isStopped = false;
  readonly pollers = new Set<() => Task[]>();
  afterTask: Task = () => undefined;
  onError: (error: unknown) => void = () => undefined;
  /** Soonest first, and otherwise in the order added. */
  readonly #timers: Timer[] = [];
  readonly #immediates: Task[] = [];
  #tasksRun = 0;

  /** Returns a function that cancels it. */
  after(milliseconds: number, task: Task): () => void {
    const timer = { time: this.now + Math.ceil(milliseconds), task };
    this.#timers.splice(this.#timers.findLastIndex(({ time }) => time <= timer.time) + 1, 0, timer);
    return () => {
      const index = this.#timers.indexOf(timer);
      if (index >= 0) this.#timers.splice(index, 1);
    };
  }

  sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => this.after(milliseconds, resolve));
  }

  immediately(task: Task): void {
    this.#immediates.push(task);
  }

  /** Returns whether it was done in time. */
  async runFor(milliseconds: number, isDone = () => false): Promise<boolean> {
    const deadline = this.now + milliseconds;
    for (let turns = 0; !this.isStopped; turns++) {
      const before = this.#tasksRun;
      await this.#turn();
      if (turns === MOST_TURNS_AT_ONCE) this.onError(new Error('the event loop spins, and no time passes'));
      if (this.#tasksRun > before) continue;
      if (isDone()) return true;
      if (this.now === deadline) break;
      this.now = Math.min(this.#timers[0]?.time ?? Infinity, deadline);
      turns = 0;
    }
    return false;
  }

  async #turn(): Promise<void> {
    const due = this.#timers.filter(({ time }) => time <= this.now);
    for (const timer of due) if (this.#timers[0] === timer) await this.#run(this.#timers.shift()?.task);
    for (const poll of this.pollers) for (const task of poll()) await this.#run(task);
    for (const task of this.#immediates.splice(0)) await this.#run(task);
  }

  /** A task includes all the promise callbacks that it sets off. */
  async #run(task: Task | undefined): Promise<void> {
    if (this.isStopped) return;
    this.#tasksRun++;
    try {
      task?.();
    } catch (error) {
      this.onError(error);
    }
    await microtasksDone();
    this.afterTask();
  }
}
