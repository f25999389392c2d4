// What must not compile. `npm run typecheck` fails if a line marked @ts-expect-error does. Nothing here is run.
import type { ProcessSettings } from '../../../lib/config/settings';
import { sameShape } from '../../../lib/formats/codec';
import type { StoredProcessSettings } from '../../../lib/formats/settings';

type Changed<Changes> = Omit<ProcessSettings, keyof Changes> & Changes;

sameShape<Changed<object>, StoredProcessSettings>();
// @ts-expect-error -- a member is renamed
sameShape<Omit<ProcessSettings, 'cron'> & { schedule: string | undefined }, StoredProcessSettings>();
// @ts-expect-error -- an optional member is added
sameShape<Changed<{ nice?: number }>, StoredProcessSettings>();
// @ts-expect-error -- a value is renamed
sameShape<Changed<{ autorestart: 'always' | 'never' | 'onFailure' }>, StoredProcessSettings>();
// @ts-expect-error -- a member may now be undefined
sameShape<Changed<{ priority: number | undefined }>, StoredProcessSettings>();
// @ts-expect-error -- an optional member is renamed, deep inside a map of arrays
sameShape<Map<string, { a: { window?: number } }[]>, Map<string, { a: { span?: number } }[]>>();
// @ts-expect-error -- a case of a union is dropped
sameShape<{ kind: 'a' }, { kind: 'a' } | { kind: 'b'; size: number }>();
