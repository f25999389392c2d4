import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const CHILD_PROCESS = ['child_process', 'node:child_process'].map((name) => ({
  name,
  message: "It would compete with lib/os/reaper for exit statuses. Use lib/os/spawn's spawnChild.",
}));

const upwards = (folders) => ({
  regex: `^(\\.\\./)+(${folders.join('|')})(/|$)`,
  message: 'Imports run one way: see "Layers" in docs/architecture.md.',
});

const layer = (files, ...forbidden) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { paths: CHILD_PROCESS, patterns: forbidden.map(upwards) }] },
});

const ABOVE_LIB = ['cli', 'rpc', 'web'];
// Lowest first. Each may import only those before it; every other folder of lib may import them all.
const CORE = ['os', 'config', 'logs', 'events', 'process'];
const anythingBut = (allowed) => [`(?!(${['\\.\\.', 'package\\.json', ...allowed].join('|')})(/|$))[^/]+`];

export default tseslint.config(
  { ignores: ['dist', 'build', 'coverage', 'node_modules'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  layer(['cli/**'], ['web']),
  layer(['rpc/**'], ['cli', 'web']),
  layer(['lib/**'], ABOVE_LIB),
  ...CORE.map((folder, index) => layer([`lib/${folder}/*`], anythingBut(CORE.slice(0, index)))),
  ...CORE.map((folder, index) => layer([`lib/${folder}/*/**`], [...ABOVE_LIB, ...CORE.slice(index + 1)])),
  {
    files: ['spec/**'],
    extends: [tseslint.configs.disableTypeChecked],
    languageOptions: { globals: globals.jest },
  },
);
