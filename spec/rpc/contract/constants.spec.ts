// lib/ and the contract cannot import each other, so what both need is written twice.
import { STATE_CODES } from '../../../lib/events/events';
import * as clusterEnums from '../../../lib/features/cluster/enums';
import { HISTORY_LENGTH } from '../../../lib/features/stats/history';
import { SAMPLE_SECONDS } from '../../../lib/features/stats/types';
import * as clusterConstants from '../../../rpc/contract/cluster-constants';
import * as constants from '../../../rpc/contract/constants';

test("the contract's constants are the supervisor's", () => {
  expect(constants).toMatchObject({ PROCESS_STATES: Object.keys(STATE_CODES), HISTORY_LENGTH, SAMPLE_SECONDS });
});

test("the contract's enumerations are the cluster's, in the same order", () => {
  const { LOG_LEVEL_CODES, ...enumerations } = clusterConstants;
  expect({ ...clusterEnums }).toMatchObject(enumerations);
  expect(LOG_LEVEL_CODES).toHaveLength(enumerations.LOG_LEVELS.length);
});
