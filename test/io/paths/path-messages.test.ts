import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { parseSe3Queries } from '../../../src/io/meshes/pose-files.js';
import { parsePaths, parseQueries, toRos1Path, toRos2Path } from '../../../src/index.js';
import { parseSe3Paths } from '../../../src/mesh.js';
import { fuzzParser, mutateText } from '../../support/mutate.js';
import { captureError, TEXT_ENCODINGS, captureWarnings } from '../support.js';

const matchPose = (theta) => ({ x: 1, y: 2, theta: expect.closeTo(theta, 9) });
const listPermutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item) => listPermutations(items.filter((other) => other !== item)).map((rest) => [item, ...rest]));

describe('a quaternion', () => {
  const THETA = -2.5;
  const COMPONENTS = { x: 0, y: 0, z: Math.sin(THETA / 2), w: Math.cos(THETA / 2) };
  const formatCells = (axes) => axes.map((axis) => COMPONENTS[axis]).join(',');

  test.each(['q', 'q_', 'quat_', 'o', 'orientation.', 'field.pose.pose.orientation.', 'transform.rotation.'])(
    'in the columns %s… gives the heading, with four or two components in any order',
    (prefix) => {
      for (const axes of [...listPermutations([...'xyzw']), ...listPermutations([...'zw'])]) {
        const text = `x,y,z,${axes.map((axis) => prefix + axis)}\n1,2,7,${formatCells(axes)}`;
        expect(parsePaths(text), text).toEqual([[matchPose(THETA)]]);
      }
    },
  );

  test.each([
    `x,y,z,w\n1,2,${formatCells([...'zw'])}`,
    `w,z,y,x\n${formatCells([...'wz'])},2,1`,
    `x,y,z,qx,qy,qz,w\n1,2,7,${formatCells([...'xyzw'])}`,
    `%time,field.pose.position.x,field.pose.position.y,field.pose.orientation.z,field.pose.orientation.w\n9,1,2,${formatCells([...'zw'])}`,
    JSON.stringify([{ ...COMPONENTS, x: 1, y: 2 }]),
    JSON.stringify([{ x: 1, y: 2, z: 7, qw: COMPONENTS.w, qz: COMPONENTS.z }]),
    JSON.stringify([{ x: 1, y: 2, orientation: COMPONENTS }]),
    JSON.stringify({ poses: [{ position: { x: 1, y: 2 }, orientation: { w: COMPONENTS.w, z: COMPONENTS.z } }] }),
  ])('gives the heading in %j', (text) => expect(parsePaths(text)).toEqual([[matchPose(THETA)]]));

  test.each(['x0,y0,z0,w0,x1,y1,qz1,qw1', 'start_x,start_y,start_qz,start_qw,goal_x,goal_y,goal_z,goal_w'])(
    'gives the headings of queries under %s',
    (header) => {
      expect(parseQueries(`${header}\n1,2,${formatCells([...'zw'])},1,2,1,0`)).toMatchObject([
        { start: matchPose(THETA), goal: matchPose(Math.PI) },
      ]);
    },
  );

  test.each([
    ['x,y,qw\n1,2,1', /no z/],
    ['x,y,qx,qy,qz\n1,2,0,0,0.5', /looks like a rotation/],
    ['x,y,qz,qw\n1,2,0,1\n1,2,90,1', /^line 3: .*length 1, not 90/],
    ['[{ "x": 1, "y": 2, "qz": 0.5 }]', /no w/],
    ['[{ "x": 1, "y": 2, "orientation": { "z": 0.5 } }]', /length 1/],
    ['[{ "x": 1, "y": 2, "orientation": { "yaw": 1 } }]', /"yaw"/],
    ['[{ "x": 1, "y": 2, "orientation": [0, 0, 0, 1] }]', /looks like a rotation/],
  ])('is rejected in %j', (text, message) => expect(captureError(() => parsePaths(text)).message).toMatch(message));

  test.each(['x,y,w\n1,2,1\n1,2,1', 'x,y,z,w\n1,2,0,1\n1,2,0,3.5', '[{"x":1,"y":2,"w":1},{"x":1,"y":2,"w":1}]'])(
    'is not inferred from a w that may be a width, in %j',
    (text) => {
      const [paths, warnings] = captureWarnings((onWarning) => parsePaths(text, { onWarning }));
      expect(paths).toEqual([Array(2).fill({ x: 1, y: 2 })]);
      expect(warnings).toEqual([expect.stringContaining('"w" is not read as a heading')]);
    },
  );

  test('is overridden by an angle, and is not inferred from other columns', () => {
    expect(parsePaths('x,y,ox,oy,oz,q1\n1,2,3,4,5,6')).toEqual([[{ x: 1, y: 2 }]]);
    expect(parsePaths('x,y,z,theta,v,w\n1,2,high,0.5,1,')).toEqual([[matchPose(0.5)]]);
  });

  test('is never read as the identity in 3-D', () => {
    const pose = { x: 1, y: 2, z: 3, qx: 1, qy: 0, qz: 0, qw: 0 };
    const position = { x: 1, y: 2, z: 3 };
    const message = { poses: [{ pose: { position, orientation: { x: 1 } } }] };
    for (const text of ['w,qx,qy,qz,x,y,z\n0,1,0,0,1,2,3', JSON.stringify(message), stringify(message)]) {
      expect(parseSe3Paths(text)).toEqual([[pose]]);
    }
    for (const part of [{ w: 0.5 }, { roll: 1 }, { quat: [1, 0, 0, 0] }]) {
      expect(captureError(() => parseSe3Paths(JSON.stringify([{ ...position, ...part }]))).code).toBe('invalid-file');
    }
    expect(captureError(() => parseSe3Queries('x0,y0,z0,w0,x1,y1,z1\n1,2,3,0.5,1,2,3')).code).toBe('invalid-file');
  });
});

describe('a ROS path', () => {
  const POSES = [
    { x: 1, y: 2, theta: 0.5 },
    { x: 1, y: 2, theta: -3 },
  ];
  const EXPECTED_POSES = POSES.map(({ theta }) => matchPose(theta));
  const [ros1, ros2] = [toRos1Path(POSES), toRos2Path(POSES)];
  const formatEcho = (message) => `${stringify(message, { indentSeq: false, aliasDuplicateObjects: false })}---\n`;
  const FILES = {
    'the echo of ROS 1': formatEcho(ros1),
    'the echo of ROS 2': formatEcho(ros2),
    'an echo after an empty path': formatEcho(toRos2Path([])) + formatEcho(ros2),
    'an array of poses': formatEcho({ poses: ros2.poses.map(({ pose }) => pose) }),
    "an action's result": formatEcho({ path: ros2, planning_time: { sec: 0 } }),
    'a rosbridge message': JSON.stringify({ op: 'publish', topic: '/plan', msg: ros2 }),
    'a rosbridge session': `{"op":"advertise"}\n${JSON.stringify({ op: 'service_response', values: { plan: ros1 } })}`,
  };

  test.each(Object.entries(FILES))('is parsed from %s in every encoding', (_, text) => {
    for (const [form, encode] of TEXT_ENCODINGS) expect(parsePaths(encode(text)), form).toEqual([EXPECTED_POSES]);
  });

  test('is parsed from each message, and an error has its line in the whole file', () => {
    expect(parsePaths(formatEcho(ros2) + formatEcho(ros1))).toEqual([EXPECTED_POSES, EXPECTED_POSES]);
    const text = formatEcho(ros2) + formatEcho(ros2).replace('x: 1', 'x: far');
    expect(captureError(() => parsePaths(text)).line).toBe(
      text.split('\n').findIndex((line) => line.includes('far')) + 1,
    );
  });

  test('may be long, but not truncated', () => {
    expect(parsePaths(formatEcho(toRos2Path(Array(600).fill(POSES[0]))))[0]).toHaveLength(600);
    expect(captureError(() => parsePaths(formatEcho({ poses: [...ros2.poses, '...'] }))).message).toContain(
      '--full-length',
    );
  });

  test('ends with the heading of its goal', () => {
    for (const toPath of [toRos1Path, toRos2Path]) {
      expect(parsePaths(JSON.stringify(toPath(POSES, { goal: { x: 1, y: 2, theta: 2 } })))).toEqual([
        [EXPECTED_POSES[0], matchPose(2)],
      ]);
      expect(toPath(POSES, { goal: { x: 1, y: 2 } })).toEqual(toPath(POSES));
    }
  });

  test('returns or throws a RoadspanError for mutated input', () =>
    fuzzParser(Object.values(FILES), mutateText, (bytes) => parsePaths(bytes)));
});
