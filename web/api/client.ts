import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { Fault } from '../../rpc/faults';

export type Params = Readonly<Record<string, unknown>>;

/** The way to one daemon. Views take it from `useApi`, so a subtree can be pointed at another. */
export interface Api {
  /** Rejects with a Fault if the daemon says no, and with another error if it cannot be reached. */
  call<Result>(method: string, params?: Params, signal?: AbortSignal): Promise<Result>;
  /** Where a whole log can be downloaded, if it can. */
  logUrl?(name: string, channel: string): string;
}

/** Beside the page, whatever path a proxy has put it under, and without any password that its address holds. */
export const urlOf = (path: string): string => new URL(path, location.origin + location.pathname).href;

export const post = (path: string, body: string, signal?: AbortSignal): Promise<Response> =>
  fetch(urlOf(path), { method: 'POST', headers: { 'Content-Type': 'application/json' }, body, signal });

/** `root` is where its methods are, beside the page. */
export const apiAt = (root: string): Api => ({
  async call<Result>(method: string, params: Params = {}, signal?: AbortSignal) {
    const response = await post(`${root}/${method.replace('.', '/')}`, JSON.stringify(params), signal).catch(() => {
      throw new Error('The daemon does not answer.');
    });
    if (response.headers.get('Content-Type') !== 'application/json') {
      throw new Error(`The server answered ${response.status} ${response.statusText}`.trim());
    }
    const body: unknown = await response.json();
    if (response.ok) return body as Result;
    const { code, message } = body as { code: number; message: string };
    throw new Fault(code, message);
  },
});

export const localApi: Api = {
  ...apiAt('api'),
  logUrl: (name, channel) => urlOf(`logfile?${new URLSearchParams({ name, channel }).toString()}`),
};

export const ApiContext = createContext(localApi);

export const useApi = (): Api => useContext(ApiContext);
