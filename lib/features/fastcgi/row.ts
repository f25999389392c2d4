// Outside the table of features, since adoption looks this one up and is itself in the table.
import { anyGroup } from '../../supervisor/wanted';

export const FASTCGI = { name: 'fastcgi', wanted: anyGroup('fastcgi'), load: () => import('./fastcgi') };
