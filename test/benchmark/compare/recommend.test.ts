import { expect, it } from 'vitest';
import { compareSpanners, renderComparisonChart, comparisonReport, comparisonTable } from '../../../src/index.js';
import { createPlanner, worldToJson } from '../../../src/index.js';
import { runCli, createTempDirectory } from '../../support/command.js';
import { CLUTTERED_WORLD } from '../../support/vehicles.js';

const createTempFile = createTempDirectory();
const SMALL = { samples: 250, pairs: 200, timedQueries: 0 };

it.each([1.01, undefined, 1.3])('recommends the fewest edges within the mean stretch %s', (maxMeanStretch) => {
  const comparison = compareSpanners(CLUTTERED_WORLD, {
    ...SMALL,
    spanners: ['greedy', 'wss'],
    maxMeanStretch,
    seeds: [4],
  });
  const { figures, options, command } = comparison.recommendation;
  const within = comparison.summary.filter((row) => row.meanStretch <= (maxMeanStretch ?? 1.05));
  expect(figures.edges).toBe(Math.min(...within.map(({ edges }) => edges)));
  expect(createPlanner('prm', CLUTTERED_WORLD, options).stats.edges).toBe(figures.edges);
  expect(comparisonTable(comparison).endsWith(`  ${command}\n`)).toBe(true);
  expect(comparisonReport(comparison)).toContain(`<code>${command}</code>`);
});

it('recommends no spanner rather than a study-only one', () => {
  const comparison = compareSpanners(CLUTTERED_WORLD, { ...SMALL, spanners: ['wss-paper'] });
  expect(comparison.summary.at(-1).edgeShare).toBeLessThan(1);
  expect(comparison.recommendation.options.spanner).toBe('none');
  expect(comparisonTable(comparison)).toContain('Recommended: no spanner');
});

it('recommends nothing from a shard, or where nothing could be measured', () => {
  expect(compareSpanners(CLUTTERED_WORLD, { ...SMALL, shard: { index: 1, count: 9 } }).recommendation).toBeUndefined();
  expect(compareSpanners(CLUTTERED_WORLD, { samples: 1 }).recommendation).toBeUndefined();
});

const splitShellWords = (line) => line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));

it.each([
  ['--space', 'se2', '--footprint', '-0.2,-0.1 0.3,0 -0.2,0.1', '--seeds', '3'],
  ['--vehicle', createTempFile('a car.json', '{"drive":"car","radius":0.1,"turningRadius":0.4}'), '--margin', '0.02'],
])('prints a command that builds the recommended roadmap, with %s', async (...flags) => {
  const world = createTempFile('my yard.json', worldToJson(CLUTTERED_WORLD));
  const sweep = '--samples 150 --pairs 50 --timed-queries 0 --stretches 3.3 --max-mean-stretch 2';
  const runCompare = async (format) => (await runCli(['compare', world, ...flags], sweep, `--format ${format}`)).out;
  const { figures } = JSON.parse(await runCompare('json')).recommendation;
  const command = (await runCompare('text')).trim().split('\n').at(-1);
  const built = await runCli(splitShellWords(command).slice(1), '--format json');
  expect(figures.edgeShare).toBeLessThan(1);
  expect(built.out).toMatch(new RegExp(`"edges": ?${figures.edges},`));
});

it('de-emphasizes study-only spanners in the chart, unless there are no others', () => {
  const findDashedStrokes = (spanners) =>
    renderComparisonChart(compareSpanners(CLUTTERED_WORLD, { ...SMALL, spanners })).match(/stroke-dasharray/g);
  expect(findDashedStrokes(['greedy', 'elkin'])).not.toBeNull();
  expect(findDashedStrokes(['wss-paper', 'elkin'])).toBeNull();
});
