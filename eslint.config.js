import { readdirSync } from 'node:fs';
import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

// A directory of src/ imports only from lower layers, and from those in its own layer that `SIBLING_IMPORTS` lists.
const LAYERS = [
  ['core', 'geometry', 'structures'],
  ['robot', 'world', 'collision'],
  ['state-space', 'cost', 'search'],
  ['postprocessing', 'trajectory'],
  ['query'],
  ['planners'],
  ['control'],
  ['io', 'render', 'benchmark'],
  ['index', 'mesh', 'node'],
  ['cli'],
];
const SIBLING_IMPORTS = {
  core: ['geometry'],
  structures: ['core', 'geometry'],
  robot: ['world'],
  world: ['robot'],
  collision: ['robot', 'world'],
  'state-space': ['cost'],
  postprocessing: ['trajectory'],
  render: ['io'],
  benchmark: ['io', 'render'],
  node: ['mesh'],
};
/** Single files at the top of src/. */
const FILES = ['index', 'mesh'];
const MAY_USE_NODE = ['node', 'cli'];
/** No family of planners imports another, nor the table of them all. Any may import `spaces`, which imports none. */
const FAMILIES = readdirSync(new URL('src/planners', import.meta.url)).filter((name) => !name.includes('.'));

/** Subdirectories may share a name with a layer, so a rule is made for each depth, and names the exact relative path. */
function createImportRules(directory, files, depth, forbidden) {
  const patterns = [{ regex: '^roadspan(/|$)', message: 'Import the module itself, not the package.' }];
  for (const { levels, names, message } of forbidden.filter(({ names }) => names.length > 0)) {
    const upward = depth - levels === 0 ? '\\./' : `(\\.\\./){${depth - levels}}`;
    patterns.push({ regex: `^${upward}(${names.join('|')})(/|\\.js$)`, message });
  }
  const rules = { 'no-restricted-imports': ['error', { patterns }] };
  if (!MAY_USE_NODE.includes(directory)) {
    patterns.push({ regex: `^(node:.*|${builtinModules.join('|')})$`, message: 'Only node and cli use Node.' });
    rules['no-restricted-globals'] = ['error', 'process', 'Buffer'];
  }
  return { files: [files], rules };
}

function createDirectoryRules(directory, layer) {
  const allowed = [directory, ...(SIBLING_IMPORTS[directory] ?? [])];
  const names = LAYERS.slice(layer)
    .flat()
    .filter((other) => !allowed.includes(other));
  const layerRule = { levels: 0, names, message: `${directory} may import only from the layers below its own.` };
  if (FILES.includes(directory)) return [createImportRules(directory, `src/${directory}.ts`, 0, [layerRule])];
  const createNestedRules = (path, depth, forbidden) =>
    [0, 1, 2, 3].map((extraDepth) =>
      createImportRules(directory, `src/${path}/${'*/'.repeat(extraDepth)}*.ts`, depth + extraDepth, forbidden),
    );
  const families = (directory === 'planners' ? FAMILIES : []).flatMap((family) => {
    const others = ['table', ...FAMILIES.filter((other) => other !== family && other !== 'spaces')];
    return createNestedRules(`planners/${family}`, 2, [
      layerRule,
      { levels: 1, names: others, message: 'No family imports another.' },
    ]);
  });
  return [...createNestedRules(directory, 1, [layerRule]), ...families];
}

export default defineConfig(
  { ignores: ['dist', 'build', 'out', 'coverage', 'playground/dist'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly', setTimeout: 'readonly' } },
  },
  {
    files: ['src/**', 'bench/**/*.ts', 'scripts/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      eqeqeq: 'error',
    },
  },
  { files: ['src/**'], rules: { 'no-console': 'error' } },
  LAYERS.flatMap((directories, layer) => directories.flatMap((directory) => createDirectoryRules(directory, layer))),
);
