import { useEffect, useMemo, useState } from 'preact/hooks';
import type { MethodName, NamedArgumentsOf, ResultOf } from '../../rpc/contract/methods';
import { useApi, type Api } from './client';

/** Without a timeout, a frozen daemon or a network that drops packets would show as stale data and no error. */
const TIMEOUT_MILLISECONDS = 8000;
/** The least time between two loads, however many events ask for a refresh. */
const SHORTEST_GAP_MILLISECONDS = 200;
const LONGEST_GAP_MILLISECONDS = 3000;

/** `Api.call`, with a timeout. */
export type Call = <Name extends MethodName>(method: Name, params: NamedArgumentsOf<Name>) => Promise<ResultOf<Name>>;

export type Load<Data> = (call: Call, previous: Data | undefined) => Promise<Data>;

export interface Polled<Data> {
  /** The last data that was loaded. It is kept when a load fails. */
  readonly data?: Data;
  readonly error?: Error;
}

/** Runs one load at a time, and only while the page is visible, so that a forgotten tab costs the daemon nothing. */
class Poller<Data> {
  /** Infinity pauses it. */
  interval = Infinity;
  state: Polled<Data> = {};
  #timer: ReturnType<typeof setTimeout> | undefined;
  #busy = false;
  #stale = false;
  readonly #api: Api;
  readonly #load: Load<Data>;
  readonly #onChange: () => void;

  constructor(api: Api, load: Load<Data>, onChange: () => void) {
    this.#api = api;
    this.#load = load;
    this.#onChange = onChange;
  }

  readonly refresh = (): void => {
    this.#stale = true;
    if (this.#busy || document.hidden || this.interval === Infinity) return;
    clearTimeout(this.#timer);
    void this.#run();
  };

  async #run(): Promise<void> {
    [this.#busy, this.#stale] = [true, false];
    const call: Call = (method, params) => this.#api.call(method, params, AbortSignal.timeout(TIMEOUT_MILLISECONDS));
    const { data } = this.state;
    const began = performance.now();
    this.state = await this.#load(call, data).then(
      (loaded) => ({ data: loaded }),
      (error: unknown) => ({ data, error: error as Error }),
    );
    this.#onChange();
    // A daemon that is slow to answer is busy, perhaps with a thousand starts, so it is polled less often.
    const gap = Math.min(SHORTEST_GAP_MILLISECONDS + 3 * (performance.now() - began), LONGEST_GAP_MILLISECONDS);
    setTimeout(() => this.#scheduleNext(gap), gap);
  }

  #scheduleNext(gap: number): void {
    this.#busy = false;
    if (this.#stale) this.refresh();
    else if (this.interval < Infinity) this.#timer = setTimeout(this.refresh, this.interval - gap);
  }
}

/** Starts afresh when one of `inputs` changes. */
export function usePoll<Data>(load: Load<Data>, interval: number, inputs: readonly unknown[] = []) {
  const api = useApi();
  const [, setRevision] = useState(0);
  const poller = useMemo(() => new Poller(api, load, () => setRevision((last) => last + 1)), [api, ...inputs]);
  useEffect(() => {
    poller.interval = interval;
    poller.refresh();
    document.addEventListener('visibilitychange', poller.refresh);
    return () => {
      poller.interval = Infinity;
      document.removeEventListener('visibilitychange', poller.refresh);
    };
  }, [poller, interval]);
  return { ...poller.state, refresh: poller.refresh };
}
