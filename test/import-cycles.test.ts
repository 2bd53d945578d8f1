import { readdirSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';

/** Returns one cycle for each back edge of a depth-first search. `imports` maps a file to the files that it imports. */
function findCycles(imports) {
  const visited = new Set();
  const visitFile = (file, stack) => {
    if (stack.includes(file)) return [[...stack.slice(stack.indexOf(file)), file].join(' -> ')];
    if (visited.has(file)) return [];
    visited.add(file);
    return imports[file].flatMap((imported) => visitFile(imported, [...stack, file]));
  };
  return Object.keys(imports).flatMap((file) => visitFile(file, []));
}

it('finds a cycle, and ignores a shared dependency', () =>
  expect(findCycles({ a: ['b', 'd'], b: ['c', 'd'], c: ['b'], d: [] })).toEqual(['b -> c -> b']));

it('src has no cycle of static value imports', () => {
  const files = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));
  // The compiler erases `import type`, so the bundler's graph has only the imports that exist at run time.
  const { metafile } = buildSync({
    stdin: { contents: files.map((name) => `import ${JSON.stringify(`./${name}`)};`).join(''), resolveDir: 'src' },
    bundle: true,
    write: false,
    metafile: true,
    ignoreAnnotations: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
  const graph = Object.entries(metafile.inputs).map(([file, { imports }]) => [
    file,
    imports.filter(({ kind, external }) => kind === 'import-statement' && !external).map(({ path }) => path),
  ]);
  expect(graph.length).toBeGreaterThanOrEqual(files.length);
  expect(findCycles(Object.fromEntries(graph))).toEqual([]);
});
