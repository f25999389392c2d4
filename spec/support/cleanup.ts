import { afterEach } from '@jest/globals';
import { runCleanups } from './scratch';

afterEach(runCleanups);
