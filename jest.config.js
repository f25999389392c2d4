// Chosen here, so that all workers have the same.
if (process.env.SPEC_SEED === 'random') {
  process.env.SPEC_SEED = String(require('node:crypto').randomInt(2 ** 31));
  console.error(`SPEC_SEED=${process.env.SPEC_SEED}`);
}

const common = {
  testEnvironment: '<rootDir>/spec/support/environment.js',
  transform: { '\\.tsx?$': '<rootDir>/spec/support/transform.js' },
  setupFilesAfterEnv: ['<rootDir>/spec/support/cleanup.ts', '<rootDir>/spec/support/seed.ts'],
  roots: ['<rootDir>/spec'],
};

module.exports = {
  // Specs mostly wait for real processes, so more workers than cores pay off.
  maxWorkers: 4,
  testTimeout: 180_000,
  // On a busy machine, a worker that has nothing left to do can miss the default of 500 ms.
  workerGracefulExitTimeout: 5000,
  projects: [
    {
      ...common,
      displayName: 'specs',
      testMatch: ['**/*.spec.ts'],
      testPathIgnorePatterns: ['/spec/(arm|interop|compat|packages)/'],
    },
    { ...common, displayName: 'interop', testMatch: ['**/spec/interop/**/*.spec.ts', '!**/spec/interop/install/*'] },
    {
      ...common,
      displayName: 'compat',
      testMatch: ['**/spec/compat/**/*.spec.ts'],
      globalSetup: '<rootDir>/spec/compat/build-releases.ts',
    },
    { ...common, displayName: 'install', testMatch: ['**/spec/interop/install/*.spec.ts'] },
    { ...common, displayName: 'arm', testMatch: ['<rootDir>/spec/arm/*.spec.ts'] },
    { ...common, displayName: 'packages', testMatch: ['<rootDir>/spec/packages/*.spec.ts'] },
  ],
};
