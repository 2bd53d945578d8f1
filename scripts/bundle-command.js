// Replaces the command's hundreds of modules by a few files, since Node takes longer to load them than to plan a path.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

/** Small libraries that every run loads. Resolving them as packages would add a fifth to the start-up time. */
const INLINED_PACKAGES = ['@exodus/bytes', 'crc-32', 'd3-array', 'leven', 'papaparse', 'rbush'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// The parts lie among the modules of dist/node, so that they find the threads' scripts and package.json as those do.
for (const name of readdirSync('dist/node')) if (name.startsWith('command-')) rmSync(`dist/node/${name}`);
const { metafile } = buildSync({
  entryPoints: { 'cli/main': 'src/cli/main.ts' },
  outdir: 'dist',
  chunkNames: 'node/command-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys(dependencies).filter((name) => !INLINED_PACKAGES.includes(name)),
  // The CommonJS libraries among them require Node's own modules.
  banner: {
    js: "import { createRequire as createBundleRequire } from 'node:module';\nconst require = createBundleRequire(import.meta.url);",
  },
  metafile: true,
});

const directories = Object.keys(metafile.inputs).flatMap(
  (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
);
const notices = [...new Set(directories)].map((directory) => {
  const file = readdirSync(directory).find((name) => /^license/i.test(name));
  return `${directory.split('node_modules/').at(-1)}\n\n${readFileSync(`${directory}/${file}`, 'utf8')}`;
});
writeFileSync('dist/cli/THIRD-PARTY-LICENSES.txt', notices.join('\n\n'));
