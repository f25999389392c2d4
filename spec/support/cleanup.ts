import { runCleanups } from './scratch';

afterEach(runCleanups);
