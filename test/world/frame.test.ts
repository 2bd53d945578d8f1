// A world's ROS frame: where it comes from, what preserves it, and which input it rejects.
import { describe, expect, it } from 'vitest';
import {
  createPlanner,
  deserializePlanner,
  parsePaths,
  parseQueries,
  parseWorld,
  polygonWorld,
  serializePlanner,
  toRos1Path,
  toRos2Path,
  updateWorld,
  worldToJson,
} from '../../src/index.js';
import { loadWorld } from '../../src/node/index.js';
import { parseJsonLines, runCli, createTempDirectory } from '../support/command.js';

const file = createTempDirectory();
const createGridJson = (frame: string) =>
  JSON.stringify({
    header: { frame_id: frame },
    info: { resolution: 1, width: 4, height: 4, origin: { position: { x: 0, y: 0 } } },
    data: Array(16).fill(0),
  });
const bounds = { minX: 0, minY: 0, maxX: 4, maxY: 4 };
const odomMap = parseWorld(createGridJson('odom'));
const odomPolygons = polygonWorld({ frame: 'odom', bounds, obstacles: [] });
const unnamed = polygonWorld({ bounds, obstacles: [] });
const poses = [1, 3].map((x) => ({ x, y: 1, theta: 0 }));

it.each([odomMap, odomPolygons])('preserves the frame of $kind through edits, repair and storage', (world) => {
  const edited = updateWorld(world, { add: [{ circle: [2, 2], radius: 0.2 }] });
  const planner = createPlanner('astar', world).updated(edited);
  expect(planner.world.frame).toBe('odom');
  expect(planner.updated({ ...edited, frame: 'site' }).world.frame).toBe('site');
  expect(deserializePlanner(serializePlanner(planner)).world.frame).toBe('odom');
});

it('writes the frame to JSON verbatim, and treats an empty frame_id as absent', () => {
  const world = { ...odomPolygons, frame: 'a:b,{c}' };
  expect(parseWorld(worldToJson(world))).toEqual(world);
  expect(parseWorld(createGridJson(''))).not.toHaveProperty('frame');
});

it("labels a message with the world's frame, and rejects another label", () => {
  const message = toRos2Path(poses, { world: odomMap });
  expect([message, ...message.poses].map(({ header }) => header.frame_id)).toEqual(['odom', 'odom', 'odom']);
  expect(toRos1Path(poses, { world: unnamed, frame: 'site' }).header.frame_id).toBe('site');
  expect(() => toRos1Path(poses, { world: odomMap, frame: 'map' })).toThrow(/"map".*"odom"/);
});

describe.each([
  ['a path header', parsePaths, (id) => JSON.stringify({ msg: { header: { frame_id: id }, poses } })],
  ['a pose header', parsePaths, (id) => JSON.stringify([{ header: { frame_id: id }, pose: { pose: poses[0] } }])],
  ['a plain pose', parsePaths, (id) => JSON.stringify([poses[0], { ...poses[1], frame: id }])],
  ['echoed YAML', parsePaths, (id) => `header:\n  frame_id: "${id}"\nposes:\n- x: 1\n  y: 1\n---\n`],
  ['a path table', parsePaths, (id) => `field.header.frame_id,field.child_frame_id,x,y\n${id},base_link,1,1\n`],
  ['a query table', parseQueries, (id) => `x0,y0,x1,y1,frame_id\n1,1,3,1,${id}\n`],
])('the frame in %s', (_, parse, createText) => {
  it.each(['odom', '/odom', ''])('is accepted as "%s" in odom', (id) => {
    expect(parse(createText(id), { world: odomMap })).toHaveLength(1);
  });

  it("is rejected if it is not the world's", () => {
    expect(() => parse(createText('map'), { world: odomMap })).toThrow(/frame "map", but the world is in "odom"/);
    expect(() => parse(createText('odom'), { world: unnamed })).toThrow(/frame "odom", but the world is in "map"/);
  });
});

it('ignores a column of video frame numbers', () => {
  expect(parsePaths('frame,x,y\n17,1,1\n', { world: odomMap })).toEqual([[{ x: 1, y: 1 }]]);
});

it('sets the frame in loadWorld only if the file names no other', async () => {
  expect((await loadWorld(file('a.json', createGridJson('')), { frame: 'site' })).frame).toBe('site');
  await expect(loadWorld(file('b.json', createGridJson('odom')), { frame: 'site' })).rejects.toThrow(/"site".*"odom"/);
});

it('labels and checks frames on the command line, also with a saved planner', async () => {
  const [odom, plain] = [file('odom.json', createGridJson('odom')), file('plain.json', createGridJson(''))];
  await runCli('build', odom, '--planner astar -o', file('odom.roadspan'));
  const query = '--planner astar --from 1,1 --to 3,1 --format ros2';
  for (const world of [odom, file('odom.roadspan'), `${plain} --frame odom`]) {
    const { out } = await runCli('plan', world, query);
    expect(parseJsonLines(out)[0].header.frame_id).toBe('odom');
    expect((await runCli('check', world, file('path.json', out))).code).toBe(0);
  }
  const rejected = { code: 2, err: expect.stringMatching(/"odom", but the world is in "map"/) };
  expect(await runCli('check', plain, file('path.json'))).toMatchObject(rejected);
  expect(await runCli('plan', plain, query, '--previous', file('path.json'))).toMatchObject(rejected);
  expect((await runCli('plan', odom, query, '--frame map')).err).toMatch(/--frame is "map".*"odom"/);
});
