import { runCleanups } from './scratch';

afterEach(runCleanups);

// Specs wait on real processes, and an overloaded CI machine can miss a deadline. The first failure is still printed.
if (process.env.CI) jest.retryTimes(1, { logErrorsBeforeRetry: true });
