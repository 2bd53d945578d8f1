import { describe, expect, it } from 'vitest';
import { controlSetToMprim } from '../../../src/io/control-sets/mprim-writer.js';
import { parseControlSet } from '../../../src/io/control-sets/parse-control-set.js';
import { validateControlSet } from '../../../src/planners/lattice/control-sets/validation.js';
import { generateControlSet } from '../../../src/planners/lattice/control-sets/generate.js';
import { namedControlSet } from '../../../src/planners/lattice/control-sets/presets.js';
import { formatControlSetJson } from '../../../src/io/control-sets/control-set-text.js';
import { expectRoadspanError } from '../../support/expect.js';
import { expectMutationSafety, TEXT_ENCODINGS } from '../support.js';

const { PI, sin, cos } = Math;
const samplePoses = (count, getPose) => Array.from({ length: count + 1 }, (_, step) => getPose(step / count));
const describeSegments = ({ segments }) =>
  segments.map(({ kind, direction }) => (direction < 0 ? '-' : '') + kind).join(' ');
const computeLength = ({ segments }) => segments.reduce((sum, { length }) => sum + length, 0);

/** Four headings on cells of 0.5, with primitives from heading 0. */
function formatMprim(...primitives: [string, number[][]][]) {
  const blocks = primitives.map(
    ([end, poses], id) =>
      `primID: ${id}\nstartangle_c: 0\nendpose_c: ${end}\nadditionalactioncostmult: ${id + 1}\nintermediateposes: ${poses.length}\n` +
      poses.map((pose) => `${pose.map((value) => value.toFixed(4)).join(' ')}\n`).join(''),
  );
  return `resolution_m: 0.5\nnumberofangles: 4\ntotalnumberofprimitives: ${primitives.length}\n${blocks.join('')}`;
}

const getQuarterCirclePose = (t) => [sin((t * PI) / 2), 1 - cos((t * PI) / 2), (t * PI) / 2];
const MPRIM = formatMprim(
  ['1 0 0', samplePoses(2, (t) => [t / 2, 0, 0])],
  ['2 2 1', samplePoses(3, getQuarterCirclePose)],
);

function formatNav2Lattice(mutate?) {
  const createPrimitive = (end, poses) => ({
    start_angle_index: 0,
    end_angle_index: end,
    trajectory_length: 99,
    poses,
  });
  const file = {
    lattice_metadata: {
      turning_radius: 1,
      grid_resolution: 0.5,
      num_of_headings: 4,
      heading_angles: [0, PI / 2, PI, 1.5 * PI],
      number_of_trajectories: 4,
    },
    primitives: [
      createPrimitive(1, samplePoses(4, getQuarterCirclePose).slice(1)),
      createPrimitive(3, [
        [0, 0, 0],
        [0, 0, 5.5],
        [0, 0, 1.5 * PI],
      ]),
      createPrimitive(0, [
        [0, 0.25, 0],
        [0, 0.49999, 0],
      ]),
      { ...createPrimitive(2, [[0, 0.5, PI]]), start_angle_index: 2 },
    ],
  };
  mutate?.(file);
  return JSON.stringify(file, null, 1);
}

describe('conversion of poses to segments', () => {
  const getLineArcPose = (t) =>
    t < 0.3 ? [t / 0.6, 0, 0] : getQuarterCirclePose((t - 0.3) / 0.7).map((v, axis) => (axis ? v : v + 0.5));
  const uTurn = [
    ...samplePoses(8, getQuarterCirclePose),
    ...samplePoses(4, (t) => [1, 1 + t, PI / 2]),
    ...samplePoses(8, (t) => [cos((t * PI) / 2), 2 + sin((t * PI) / 2), ((1 + t) * PI) / 2]),
  ];

  it.each([
    ['a line', '2 0 0', samplePoses(9, (t) => [t, 0, 0]), 'line', 1],
    ['a line in reverse', '-2 0 0', samplePoses(9, (t) => [-t, 0, 0]), '-line', 1],
    [
      'a line without its start',
      '2 0 0',
      [
        [0.5, 0, 0],
        [1, 0, 0],
      ],
      'line',
      1,
    ],
    ['a line that overshoots its cell centre', '2 0 0', samplePoses(20, (t) => [1.2 * t, 0, 0]), 'line', 1],
    ['an arc', '2 2 1', samplePoses(9, getQuarterCirclePose), 'arc', PI / 2],
    ['an arc in reverse', '-2 2 -1', samplePoses(9, (t) => getQuarterCirclePose(-t)), '-arc', PI / 2],
    ['a joint between two poses', '3 2 1', samplePoses(9, getLineArcPose), 'line arc', 0.5 + PI / 2],
    ['an oblique move', '2 1 0', samplePoses(9, (t) => [t, t / 2, 0]), 'slide', Math.hypot(1, 0.5)],
    ['a move sideways', '0 -1 0', samplePoses(9, (t) => [0, -t / 2, 0]), 'slide', 0.5],
    ['a spinning move backward', '-2 0 1', samplePoses(9, (t) => [-t, 0, (t * PI) / 2]), '-slide', 1],
    ['a turn in place', '0 0 -1', samplePoses(9, (t) => [0, 0, (-t * PI) / 2]), 'turn', 0],
    [
      'a line and a turn',
      '1 0 1',
      [...samplePoses(4, (t) => [t / 2, 0, 0]), ...samplePoses(4, (t) => [0.5, 0, (t * PI) / 2])],
      'line turn',
      0.5,
    ],
    [
      'a cusp',
      '1 0 0',
      [...samplePoses(4, (t) => [t, 0, 0]), ...samplePoses(4, (t) => [1 - t / 2, 0, 0])],
      'line -line',
      1.5,
    ],
    ['a U-turn', '0 6 2', uTurn, 'arc line arc', 1 + PI],
  ])('%s', (_, end, poses, expected, length) => {
    const set = parseControlSet(formatMprim([end, poses]));
    validateControlSet(set, 'set');
    expect(describeSegments(set.primitives[0])).toBe(expected);
    expect(computeLength(set.primitives[0])).toBeCloseTo(length, 4);
  });

  it('keeps a rotation of more than π', () => {
    const [turn] = parseControlSet(formatMprim(['0 0 3', samplePoses(9, (t) => [0, 0, 1.5 * PI * t])])).primitives[0]
      .segments;
    expect(turn.rotation).toBeCloseTo(1.5 * PI, 9);
  });

  it('does not fit an arc to a curve that is not tangent to its headings', () => {
    const poses = samplePoses(30, (t) => [...getQuarterCirclePose(t).slice(0, 2), (t * t * PI) / 2]);
    expect(describeSegments(parseControlSet(formatMprim(['2 2 1', poses])).primitives[0])).toMatch(/^slide( slide)+$/);
  });
});

describe('.mprim files', () => {
  it.each([...TEXT_ENCODINGS, ['capitals and tabs', (text) => text.toUpperCase().replaceAll(' ', '\t')] as const])(
    'parse identically when encoded as %s',
    (_, encode) => {
      expect(parseControlSet(encode(MPRIM))).toEqual(parseControlSet(MPRIM));
    },
  );

  it.each([
    [MPRIM.slice(0, -30), /^a.mprim:\d+: the file ends in primitive 2 of 2/],
    [MPRIM.replace('primitives: 2', 'primitives: 1'), /:12: there are more primitives than the 1/],
    [MPRIM.replace('startangle_c: 0', 'startangle_c: 4'), /:5: startangle_c must be from 0 to 3, not 4/],
    [
      MPRIM.replace('2 2 1', '2 3 1'),
      /:12: primitive 1 of heading 0 has the last pose \(1, 1, 1.5708\).*cell \(2, 3\)/,
    ],
    [MPRIM.replace('2 2 1', '2 2 2'), /at heading 2/],
    [MPRIM.replace('mult: 1', 'mult: 0'), /:7: additionalactioncostmult must be from 1/],
    [MPRIM.replace('0.2500', '0.25m'), /:10: a pose's x must be a number, not "0.25m"/],
    [formatMprim(['0 0 0', [[0, 0, 0]]]), /ends in the state where it starts/],
    ['', /the file is empty/],
  ])('report the error and its line: %#', (text, message) => {
    expectRoadspanError(() => parseControlSet(text, { file: 'a.mprim' }), 'invalid-file', message);
  });

  it('parse identically with a preamble and decimal commas', () => {
    const saved = `Primitives of our cart\n\n${MPRIM.replaceAll('.', ',')}`;
    expect(parseControlSet(saved, { file: 'a.mprim' })).toEqual(parseControlSet(MPRIM, { file: 'a.mprim' }));
  });

  it('reject the reverse option, and are not confused with other formats', () => {
    expectRoadspanError(() => parseControlSet(MPRIM, { reverse: true }), 'invalid-argument', /for Nav2/);
    expectRoadspanError(() => parseControlSet('{"bounds": 1}'), 'unsupported-format', /not a kind of control set/);
  });

  it.each([
    ['urban', namedControlSet('urban', 0.025)],
    ['small cells', namedControlSet('unicycle', 0.0004)],
    ['large cells', namedControlSet('unicycle', 50)],
    ['a wide radius', generateControlSet({ resolution: 0.05, turningRadius: 6, perHeading: 21 })],
    ['uneven counts', generateControlSet({ resolution: 1, turningRadius: 1, perHeading: 60, turnInPlace: true })],
  ])('round-trip the lines and arcs of %s', (_, set) => {
    const text = controlSetToMprim(set);
    const read = parseControlSet(text);
    expect(read.headings).toEqual(set.headings);
    expect(read.turningRadius).toBeCloseTo(set.turningRadius, 9);
    const summarizePrimitive = (primitive) => ({ ...primitive, segments: describeSegments(primitive) });
    expect(read.primitives.map(summarizePrimitive)).toEqual(set.primitives.map(summarizePrimitive));
    read.primitives.forEach((primitive, index) =>
      expect(computeLength(primitive)).toBeCloseTo(computeLength(set.primitives[index]), 9),
    );
    const starts = set.headings.map((_, heading) => text.split(`startangle_c: ${heading}\n`).length);
    expect(new Set(starts).size).toBe(1);
  });

  it('use the short header if the headings are uniform and there is no turning radius', () => {
    const set = { ...generateControlSet({ resolution: 1, turningRadius: 2, headings: 8 }), turningRadius: undefined };
    const text = controlSetToMprim(set);
    expect(text).toMatch(/^resolution_m: 1\nnumberofangles: 8\ntotalnumberofprimitives: \d+\nprimID: 0\n/);
    expect(text).not.toContain('turning_radius');
  });

  it('are not written for a set that SBPL cannot represent', () => {
    const fractional = generateControlSet({ resolution: 1, turningRadius: 2, steeringCost: 1.5 });
    expectRoadspanError(() => controlSetToMprim(fractional), 'invalid-argument', /whole cost multipliers, not 1.5/);
    expectRoadspanError(() => controlSetToMprim(parseControlSet(MPRIM)), 'invalid-argument', /heading 1 has none/);
  });
});

describe('Nav2 lattices', () => {
  const summarizePrimitives = (set) =>
    set.primitives.map(
      (p) => `${p.startHeading}>${p.endHeading} ${p.dx},${p.dy} ${describeSegments(p)} ×${p.multiplier}`,
    );

  it('take their lengths from their poses', () => {
    const set = parseControlSet(formatNav2Lattice());
    expect(summarizePrimitives(set)).toEqual([
      '0>1 2,2 arc ×1',
      '0>3 0,0 turn ×1',
      '0>0 0,1 slide ×1',
      '2>2 0,1 slide ×1',
    ]);
    expect(set.primitives.map(computeLength)).toEqual([expect.closeTo(PI / 2, 9), 0, 0.5, 0.5]);
    expect(set.turningRadius).toBe(1);
  });

  it('gain only the reverse motions that they lack', () => {
    const set = parseControlSet(formatNav2Lattice(), { reverseCost: 3 });
    validateControlSet(set, 'set');
    expect(summarizePrimitives(set).slice(4)).toEqual(['2>3 2,2 -arc ×3']);
    expect(parseControlSet(formatNav2Lattice(), { reverse: true }).primitives[4].multiplier).toBe(2);
  });

  it.each([
    [(file) => (file.primitives[0].end_angle_index = 4), /lists 4 headings, but the primitives use 5/],
    [(file) => file.lattice_metadata.heading_angles.pop(), /num_of_headings" is 4, but the file lists 3/],
    [(file) => file.primitives.pop(), /number_of_trajectories" is 4, but the file lists 3/],
    [(file) => file.primitives[0].poses[1].pop(), /^line \d+: "primitives\[0\].poses\[1\]" must be \[x, y, yaw\]/],
    [(file) => (file.lattice_metadata.heading_angles[3] = 4.7), /has no opposite heading/],
  ])('report the error: %s', (mutate, message) => {
    expectRoadspanError(() => parseControlSet(formatNav2Lattice(mutate), { reverse: true }), 'invalid-file', message);
  });
});

it("round-trips roadspan's own JSON", () => {
  const set = namedControlSet('unicycle', 0.05);
  expect(parseControlSet(formatControlSetJson(set))).toEqual(set);
});

it('returns a valid set or throws a RoadspanError for mutated input', () => {
  const listed = controlSetToMprim(generateControlSet({ resolution: 1, turningRadius: 1, headings: 4 }));
  const samples = [MPRIM, listed, formatNav2Lattice(), formatControlSetJson(parseControlSet(MPRIM))];
  expectMutationSafety(samples, (bytes) => {
    const set = parseControlSet(bytes);
    expect(() => validateControlSet(set, 'set')).not.toThrow();
  });
});
