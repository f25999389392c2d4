import type { ClusterOverview } from '../../rpc/contract/schemas/cluster';
import { apiAt, type Api } from '../api/client';
import { linkTo } from '../stores/router';

export type Instance = ClusterOverview['instances'][number];
export type Application = ClusterOverview['applications'][number];
export type ClusterProcess = Application['processes'][number];

export interface ClusterProps {
  readonly cluster: ClusterOverview;
  readonly readonly: boolean;
}

export const nickOf = ({ instances }: ClusterOverview, identifier: string): string =>
  instances.find((instance) => instance.identifier === identifier)?.nick_identifier ?? identifier;

/** Where the views of that instance begin. */
export const instancePlace = (nick: string): string[] => ['cluster', 'instance', nick];

export const linkToCopy = (nick: string, { namespec }: ClusterProcess): string =>
  linkTo(...instancePlace(nick), 'process', namespec);

/** Through the daemon that serves the page, so the browser needs no way to the other host. */
export const instanceApi = (identifier: string): Api => apiAt(`instances/${encodeURIComponent(identifier)}/api`);

export const sentenceCase = (word: string): string => word.charAt(0) + word.slice(1).toLowerCase().replaceAll('_', ' ');
