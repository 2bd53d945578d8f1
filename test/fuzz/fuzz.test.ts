import { expect, test } from 'vitest';
import { Rng } from '../../scripts/fuzz/generate/rng.js';
import {
  OPTION_NAMES,
  getOptionValues,
  QUERIES_PER_ROUND,
  sampleQueryOptions,
} from '../../scripts/fuzz/generate/options.js';
import { describeCase, FuzzStatistics } from '../../scripts/fuzz/report.js';
import { createCurveSubject } from '../../scripts/fuzz/rounds/planar.js';
import { SPANNERS } from '../../scripts/fuzz/rounds/round.js';
import { generateRoundCases, replayCase, generateCases, SUBJECTS } from '../../scripts/fuzz/run.js';
import { reedsSheppPath } from '../../src/index.js';

/** Post-processing takes milliseconds, so a round with a vehicle ends after this many paths. */
const PATHS_WITH_VEHICLE = 3;

/** Runs those of the first rounds that cover a planner or a trait that has had no path yet. */
function* runFuzzSlice(seed) {
  const covered = new Set();
  for (let round = 0; round < 10 * SUBJECTS.length; round++) {
    const subject = SUBJECTS[round % SUBJECTS.length];
    const marks = [subject, ...subject.round(new Rng(seed, round)).traits];
    if (marks.every((mark) => covered.has(mark))) continue;
    let paths = 0;
    for (const each of generateRoundCases(seed, round)) {
      yield each;
      if (each.result.status !== 'solved') continue;
      for (const mark of marks) covered.add(mark);
      if (subject.space === 'vehicle' && ++paths === PATHS_WITH_VEHICLE) break;
    }
  }
}

test('a short fuzz run covers every planner, space, spanner, robot and drive, and finds no fault', () => {
  const statistics = new FuzzStatistics();
  for (const each of runFuzzSlice(2)) if (statistics.add(each) > 0) expect.fail(describeCase(2, each));
  expect([...statistics.statuses.values()].filter(({ solved }) => solved > 0)).toHaveLength(SUBJECTS.length);
  const spanners = Object.keys(SPANNERS).map((name) => `spanner ${name}`);
  const others = [
    'robot point',
    'robot disc',
    'robot footprint',
    'world polygons',
    'world occupancy',
    'saved and loaded',
    'updated',
    'margin alone',
    'vehicle with default margin',
    ...['polygons', 'occupancy'].flatMap((kind) => [`keepouts in ${kind}`, `speedZones in ${kind}`]),
    ...['car', 'differential', 'omni'].map((drive) => `drive ${drive}`),
    ...['with reverse', 'without reverse', 'with margin', 'without margin', 'with disc', 'with footprint'].map(
      (trait) => `vehicle ${trait}`,
    ),
    ...['reverseCost', 'cuspCost', 'steeringCost', 'inflation', 'cellCosts'].map((name) => `cost ${name}`),
  ];
  expect(Object.keys(statistics.traits)).toEqual(expect.arrayContaining([...spanners, ...others]));
}, 400_000);

test('a round covers all pairs of option values', () => {
  const setting = { cell: 1, obstacles: [{ circle: [0, 0], radius: 1 }] };
  const values = getOptionValues(setting);
  const rows = Array.from({ length: QUERIES_PER_ROUND }, (_, i) =>
    sampleQueryOptions(new Rng(i), i, OPTION_NAMES, setting),
  );
  for (const [index, first] of OPTION_NAMES.entries()) {
    for (const second of OPTION_NAMES.slice(0, index)) {
      const pairs = new Set(rows.map((row) => JSON.stringify([row[first], row[second]])));
      expect(pairs.size, `${first} and ${second}`).toBe((values[first].length + 1) * (values[second].length + 1));
    }
  }
});

test('a seed and an index reproduce a case', () => {
  const last = [...generateCases(7, 300)].at(-1);
  expect(replayCase(7, last.index).query).toEqual(last.query);
  expect(replayCase(8, last.index).query).not.toEqual(last.query);
  expect(describeCase(7, last)).toContain(`npm run fuzz -- 7 --case ${last.index}`);
});

const findCurveFaults = (curve) =>
  [...generateRoundCases(1, 0, [createCurveSubject(curve, 'reeds-shepp')])].flatMap(({ faults }) =>
    faults.map(({ kind }) => kind),
  );

test('detects a fault that occurs only when a curve segment has zero length', () => {
  const computeFaultyCurve = (from, to, radius) => {
    const path = reedsSheppPath(from, to, radius);
    return path.segments.length === 2 ? reedsSheppPath(from, { ...to, x: to.x + radius }, radius) : path;
  };
  expect(findCurveFaults(computeFaultyCurve)).toContain('discontinuity');
});

test('counts a thrown error as a fault', () => {
  expect(findCurveFaults((from, to) => reedsSheppPath(from, to, -1))).toContain('error');
});
