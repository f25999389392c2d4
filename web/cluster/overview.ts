import type { ClusterOverview } from '../../rpc/contract/schemas/cluster';
import { apiAt, type Api } from '../api/client';
import { linkTo } from '../stores/router';

export type InstanceOverview = ClusterOverview['instances'][number];
export type ApplicationOverview = ClusterOverview['applications'][number];
export type ProcessOverview = ApplicationOverview['processes'][number];

export interface ClusterProps {
  readonly cluster: ClusterOverview;
  readonly readonly: boolean;
}

export const nickOf = ({ instances }: ClusterOverview, identifier: string): string =>
  instances.find((instance) => instance.identifier === identifier)?.nick_identifier ?? identifier;

/** The route under which the views of that instance are shown. */
export const instanceRoute = (nick: string): string[] => ['cluster', 'instance', nick];

export const linkToCopy = (nick: string, { namespec }: ProcessOverview): string =>
  linkTo(...instanceRoute(nick), 'process', namespec);

/** Calls go through the daemon that serves the page, so the browser need not reach the other host. */
export const instanceApi = (identifier: string): Api => apiAt(`instances/${encodeURIComponent(identifier)}/api`);

export const sentenceCase = (word: string): string => word.charAt(0) + word.slice(1).toLowerCase().replaceAll('_', ' ');
