#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from a git URL (the last commit), and uses it there.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

try_install() {
  mkdir "$scratch/$1" && cd "$scratch/$1"
  echo '{ "private": true, "type": "module" }' > package.json
  npm install --no-audit --no-fund --prefer-offline "$2"
  worlds=node_modules/roadspan/environments

  npx --no roadspan plan $worlds/warehouse.json --planner prm --space dubins --format svg -o path.svg
  grep -q '<svg' path.svg
  npx --no roadspan compare $worlds/bug-trap.json --space dubins --samples 300 | grep '^directed '

  cat > use.ts <<'SCRIPT'
import { createPlanner, PLANNER_NAMES, type WorldPlanner } from 'roadspan';
import { buildOnThreads, loadPlanner, loadWorld, planBatch, savePlanner } from 'roadspan/node';
export type { Se3Planner } from 'roadspan/mesh';

const world = await loadWorld('node_modules/roadspan/environments/warehouse.json');
const result = createPlanner('prm', world, { space: 'dubins' }).plan(world.start!, world.goal!);
if (result.status !== 'solved') throw new Error(result.reason);
console.log(`a Dubins path of ${result.path.sample(0.1).length} poses`);
// @ts-expect-error Options are typed by the planner's name.
export const misspelt = () => createPlanner('prm', world, { turnRadius: 1 });

// Every planner's type can be named, narrowed by its name, and passed on.
export const all = () => PLANNER_NAMES.map((name) => createPlanner(name, world));
export const threaded = () => buildOnThreads('lattice-scsg', world, { threads: 2, weight: 2 });
export const keep = (planner: WorldPlanner) => [savePlanner('kept', planner), planBatch(planner, [])] as const;
export async function reopen() {
  const planner = await loadPlanner('kept');
  if (planner.name === 'prm') planner.grow(10);
  if (planner.name === 'convex-ch') console.log(planner.decomposition.bags.length);
  if (planner.name === 'lattice-scsg') console.log(planner.options.bound);
  return keep(planner);
}
SCRIPT
  "$checkout/node_modules/.bin/tsc" --strict --declaration --module nodenext --target es2022 use.ts
  node use.js
  # README.md states from which versions of Node this works.
  if node -e 'process.exit(process.features.require_module ? 0 : 1)'; then
    node --input-type=commonjs -e "for (const part of ['', '/node', '/mesh']) require('roadspan' + part)"
  fi
  echo "installed from $1: ok"
}

cd "$checkout"
node_modules/.bin/publint --strict
npm pack --pack-destination "$scratch" --loglevel error
# The package is ES modules alone, which is all that the ignored rule reports.
node_modules/.bin/attw "$scratch"/roadspan-*.tgz --ignore-rules cjs-resolves-to-esm --format ascii
try_install tarball "$scratch"/roadspan-*.tgz
try_install git "git+file://$checkout"
