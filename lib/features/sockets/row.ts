// Outside the table of features, since adoption looks this one up and is itself in the table.
import { anyProcess } from '../../supervisor/wanted';

export const SOCKETS = { name: 'sockets', wanted: anyProcess((has) => has.listen), load: () => import('./sockets') };
