// Saves the counts of the source files that specs import, with the code that jest ran for each.
const { randomUUID } = require('node:crypto');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');

module.exports = class {
  onTestResult(_, { v8Coverage = [] }) {
    const scripts = v8Coverage.map(({ result, codeTransformResult }) => ({
      ...result,
      code: codeTransformResult?.code,
    }));
    writeFileSync(join(process.env.COVERAGE_COUNTS, `${randomUUID()}.counts`), JSON.stringify(scripts));
  }
};
