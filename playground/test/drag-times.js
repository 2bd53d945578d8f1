// Prints how long the playground takes from a move of the goal to its new path drawn, on each shipped world.
import { loadWorld } from 'roadspan/node';
import { openPlayground } from './browser.js';

const WORLDS = {
  Warehouse: 'warehouse',
  'Car park': 'car-park',
  'Bug trap': 'bug-trap',
  'Narrow passage': 'narrow-passage',
};
const SPACES = ['dubins', 'reeds-shepp', 'r2'];
const PLANNERS = ['hybrid-astar', 'rrt-connect', 'lattice-scsg', 'lattice', 'hub-labels', 'ssg', 'convex-ch', 'astar'];
const MOVES = 40;

const { page, toScreenPixel, waitForResult, reloadPage, selectValue, closePlayground } = await openPlayground();
await reloadPage();
await selectValue('vehicle', 'none');
console.log(
  `\n### A dragMouse in the playground\n\n| Planner | ${Object.keys(WORLDS).join(' | ')} |\n|${' --- |'.repeat(5)}`,
);
for (const planner of [...SPACES, ...PLANNERS]) {
  await selectValue('planner', SPACES.includes(planner) ? 'prm' : planner);
  if (await page.isVisible('#space')) await selectValue('space', SPACES.includes(planner) ? planner : 'dubins');
  const cells = [];
  for (const [name, file] of Object.entries(WORLDS)) {
    await selectValue('world', name);
    if (await page.isVisible('#chart')) await page.getByText('of edges kept').waitFor();
    const world = await loadWorld(`environments/${file}.json`);
    const [left, top] = await toScreenPixel(world, world.goal);
    await page.mouse.move(left, top);
    await page.mouse.down();
    await page.evaluate(() => globalThis.performance.clearMeasures());
    for (let move = 1; move <= MOVES; move++) {
      await page.mouse.move(left + 5 * Math.cos(move), top + 5 * Math.sin(move));
      await page.waitForFunction((count) => globalThis.performance.getEntriesByName('answer').length >= count, move);
    }
    const times = await page.evaluate(() =>
      globalThis.performance.getEntriesByName('answer').map(({ duration }) => duration),
    );
    // A world retains its endpoints, so the goal is moved back.
    await page.mouse.move(left, top);
    await page.mouse.up();
    await waitForResult();
    cells.push(
      [0.5, 0.95]
        .map((quantile) => times.sort((a, b) => a - b)[Math.floor(quantile * times.length)].toFixed(1))
        .join(' / '),
    );
  }
  console.log(`| \`${planner}\` | ${cells.join(' | ')} |`);
}
await closePlayground();
