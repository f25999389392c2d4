import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { Fault } from '../../rpc/contract/faults';
import type { MethodName, NamedArgumentsOf, ResultOf } from '../../rpc/contract/methods';

/** The JSON API of one daemon. Views take it from `useApi`, so a subtree can be pointed at another. */
export interface Api {
  /** Rejects with a Fault if the daemon says no, and with another error if it cannot be reached. */
  call<Name extends MethodName>(
    method: Name,
    params: NamedArgumentsOf<Name>,
    signal?: AbortSignal,
  ): Promise<ResultOf<Name>>;
  /** Where a whole log can be downloaded, if it can. */
  logUrl?(name: string, channel: string): string;
}

/** Resolves a path against the page's own address, so that a proxy's prefix is kept. Credentials in it are dropped. */
export const urlOf = (path: string): string => new URL(path, location.origin + location.pathname).href;

export const post = (path: string, body: string, signal?: AbortSignal): Promise<Response> =>
  fetch(urlOf(path), { method: 'POST', headers: { 'Content-Type': 'application/json' }, body, signal });

/** `root` is the path of the API, relative to the page. */
export const apiAt = (root: string): Api => ({
  async call<Name extends MethodName>(method: Name, params: NamedArgumentsOf<Name>, signal?: AbortSignal) {
    const response = await post(`${root}/${method.replace('.', '/')}`, JSON.stringify(params), signal).catch(() => {
      throw new Error('The daemon does not answer.');
    });
    if (response.headers.get('Content-Type') !== 'application/json') {
      throw new Error(`The server answered ${response.status} ${response.statusText}`.trim());
    }
    const body: unknown = await response.json();
    if (response.ok) return body as ResultOf<Name>;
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
