const { TestEnvironment } = require('jest-environment-node');

/** Tells cleanup.ts whether the test has failed, which jest does not tell a hook. */
module.exports = class extends TestEnvironment {
  handleTestEvent({ name }) {
    if (name === 'test_start') this.global.testHasFailed = false;
    if (name === 'test_fn_failure') this.global.testHasFailed = true;
  }
};
