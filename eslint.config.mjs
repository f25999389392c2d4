import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const CHILD_PROCESS = {
  regex: '^(node:)?child_process$',
  message: "It would compete with lib/os/reaper for exit statuses. Use lib/os/spawn's spawnChild.",
};

/** Imports that climb at least `depth` folders, and then enter one of these. */
const upwards = (folders, depth = 1) => ({
  regex: `^(\\.\\./){${depth},}(${folders.join('|')})(/|$)`,
  message: 'Imports run one way: see "Layers" in docs/architecture.md.',
});

// no-restricted-imports does not see import(). A selector's pattern cannot hold a slash.
const lazily = ({ regex, message }) => ({
  selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\x2f')}/]`,
  message,
});

const layer = (files, forbidden) => ({
  files: [files],
  rules: {
    'no-restricted-imports': ['error', { patterns: [CHILD_PROCESS, forbidden] }],
    'no-restricted-syntax': ['error', lazily(CHILD_PROCESS), lazily(forbidden)],
  },
});

// Lowest first. Each may import only those before it; lib/features may import them all.
const CORE = ['os', 'config', 'logs', 'events', 'process', 'supervisor', 'formats'];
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
  layer('cli/**', upwards(['web'])),
  layer('daemon/**', upwards(['cli', 'web'])),
  layer('rpc/**', upwards(['cli', 'daemon', 'web'])),
  layer('lib/**', upwards(['cli', 'daemon', 'rpc', 'web'])),
  ...CORE.flatMap((folder, index) => [
    layer(`lib/${folder}/*`, upwards(anythingBut(CORE.slice(0, index)))),
    layer(`lib/${folder}/*/**`, upwards(anythingBut(CORE.slice(0, index)), 2)),
  ]),
  {
    files: ['spec/**'],
    ignores: ['spec/support/*.ts', 'spec/compat/scenarios/*.ts'],
    extends: [tseslint.configs.disableTypeChecked],
    languageOptions: { globals: globals.jest },
  },
);
