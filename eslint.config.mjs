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
const CORE = ['os', 'config', 'logs', 'events', 'process', 'supervisor', 'changes', 'formats'];
const anythingBut = (allowed) => [`(?!(${['\\.\\.', 'package\\.json', ...allowed].join('|')})(/|$))[^/]+`];

/** Any import but those that begin in one of these ways. */
const allBut = (beginnings, message) => ({ regex: `^(?!${beginnings.join('|')})`, message });
const [SIBLING, PACKAGE] = ['\\./', '[^.]'];

const LEAF = 'The contract is a leaf, which a browser loads too.';
const WEB_ORDER = 'web/ imports only rpc/contract, and those of its own folders that come earlier in WEB.';
// Lowest first.
const WEB = [
  ...['stores', 'api', 'components', 'commands', 'logs', 'plan'],
  ...['activity', 'host', 'explorer', 'processes', 'process', 'instance', 'cluster', 'shell'],
];
const webLayer = (files, folders) => {
  const earlier = folders.map((folder) => `\\.\\./${folder}/`);
  return layer(files, allBut([SIBLING, PACKAGE, '(\\.\\./)+rpc/contract/', ...earlier], WEB_ORDER));
};

const LOCAL_TIME = [
  ...['FullYear', 'Month', 'Date', 'Hours', 'Minutes', 'Seconds'].flatMap((field) => [`get${field}`, `set${field}`]),
  ...['getDay', 'getTimezoneOffset', 'toDateString', 'toTimeString', 'toLocaleDateString', 'toLocaleTimeString'],
].map((property) => ({ property, message: "It uses Node's time zone, not the system's. Use lib/os/local-time." }));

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
  layer('rpc/contract/*', allBut([SIBLING, 'zod$'], LEAF)),
  layer('rpc/contract/*/**', allBut([SIBLING, '\\.\\./\\w', 'zod$'], LEAF)),
  { files: ['rpc/contract/**'], rules: { 'no-restricted-globals': ['error', 'Buffer', 'process', 'require'] } },
  webLayer('web/**', []),
  ...WEB.map((folder, index) => webLayer(`web/${folder}/*`, WEB.slice(0, index))),
  {
    files: ['index.ts', '{cli,daemon,rpc,lib,web}/**/*.{ts,tsx}'],
    ignores: ['rpc/contract/schemas/*', 'rpc/api/openapi.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '^zod|/schemas/', allowTypeImports: true, message: 'It would load zod. Import types only.' },
          ],
          paths: [
            {
              name: 'node:fs',
              allowImportNames: [
                'closeSync',
                'constants',
                'fchmodSync',
                'fchownSync',
                'fstatSync',
                'readSync',
                'writeSync',
              ],
              allowTypeImports: true,
              message: 'It would damage a path that is not UTF-8. Use lib/os/fs.',
            },
          ],
        },
      ],
    },
  },
  { files: ['{cli,daemon,rpc,lib}/**'], rules: { 'no-restricted-properties': ['error', ...LOCAL_TIME] } },
  {
    files: ['cli/supervisorctl/**', 'rpc/client/client.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...LOCAL_TIME,
        ...['call', 'callAsJson', 'multicall'].map((property) => ({
          property,
          message: 'It takes any name. Use rpc/client/typed-calls, which the compiler checks.',
        })),
      ],
    },
  },
  {
    files: ['spec/**'],
    ignores: ['spec/support/*.ts', 'spec/compat/scenarios/*.ts', 'spec/simulation/**/!(*.spec).ts'],
    extends: [tseslint.configs.disableTypeChecked],
    languageOptions: { globals: globals.jest },
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: "CallExpression[callee.object.name='fc'] > ObjectExpression > Property[key.name='seed']",
          message: 'SPEC_SEED could not override it. spec/support/seed.ts seeds every property.',
        },
      ],
    },
  },
);
