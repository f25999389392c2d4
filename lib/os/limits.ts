import { checked, checkedValue } from './errors';
import { native } from './native';

/** Linux's RLIMIT_* numbers. */
export const RESOURCES = {
  cpu: 0,
  fsize: 1,
  data: 2,
  stack: 3,
  core: 4,
  rss: 5,
  nproc: 6,
  nofile: 7,
  memlock: 8,
  as: 9,
} as const;

export type Resource = keyof typeof RESOURCES;

export const UNLIMITED = -1;

export interface Limit {
  readonly soft: number;
  readonly hard: number;
}

export type Limits = Readonly<Partial<Record<Resource, Limit>>>;

export function getLimit(resource: Resource): Limit {
  const [soft, hard] = checkedValue(native().getLimit(RESOURCES[resource]), 'getrlimit');
  return { soft, hard };
}

export function setLimit(resource: Resource, { soft, hard }: Limit): void {
  checked(native().setLimit(RESOURCES[resource], soft, hard), 'setrlimit');
}
