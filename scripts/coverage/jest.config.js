const { join } = require('node:path');
const base = require('../../jest.config');

const rootDir = join(__dirname, '../..');

module.exports = {
  ...base,
  rootDir,
  projects: base.projects.map((project) => ({ ...project, rootDir, setupFiles: [join(__dirname, 'before-kill.js')] })),
  collectCoverage: true,
  coverageProvider: 'v8',
  coverageReporters: ['none'],
  reporters: ['default', join(__dirname, 'jest-reporter.js')],
};
