import { expect, it } from 'vitest';
import { runCli, createTempDirectory } from '../../support/command.js';
import { createGridMessage, encodeGridData } from '../../support/grid-messages.js';
import { runServeSession, createErrorMatcher, YARD } from './client.js';

const createTempFile = createTempDirectory();
const createMap = (row: string, options = {}) => createGridMessage([row], { resolution: 1, ...options });
const createPost = (x: number) => ({ circle: [x + 0.5, 0.5], radius: 0.2 });

/** Returns the occupancy of the first `count` cells of a one-row map, as `plan` reports it. */
function* probeCells(count: number) {
  let row = '';
  for (let x = 0.5; x < count; x++) {
    const { status } = yield { op: 'plan', start: [x, 0.5], goal: [x, 0.5] };
    row += { solved: '.', 'start-blocked': '#', 'out-of-bounds': ' ' }[status];
  }
  return row;
}

it('starts without a world, builds for the first, and repairs if only cells differ', () =>
  runServeSession('--samples 200', function* () {
    const floor = Array(20).fill('.'.repeat(20));
    const query = { op: 'plan', start: [1, 5.25], goal: [9, 5.25] };
    expect(yield { op: 'update', add: [] }).toMatchObject(createErrorMatcher('no-world', '`world`'));
    expect(yield { op: 'update', world: createGridMessage(floor, { frame: 'site' }) }).toMatchObject({
      update: 'built',
    });
    expect(yield { ...query, format: 'ros2' }).toMatchObject({ length: 8, path: { header: { frame_id: 'site' } } });
    const msg = encodeGridData(createGridMessage(floor.with(10, `${'.'.repeat(10)}#${'.'.repeat(9)}`)));
    expect(yield { op: 'update', world: { op: 'publish', msg } }).toMatchObject({ update: 'repaired' });
    expect((yield query).length).toBeGreaterThan(8.01);
    expect(yield { op: 'update', world: createGridMessage(floor, { x: 0.1 }) }).toMatchObject({ update: 'rebuilt' });
    yield { op: 'update', world: { ...YARD, robot: { radius: 0.4 } } };
    expect(yield { op: 'info' }).toMatchObject({ world: { kind: 'polygons' }, robot: { radius: 0.4 } });
    expect((yield { op: 'plan' }).clearance).toBeLessThan(0.1);
  }));

it('retains added obstacles and zones across maps, even outside their bounds', () =>
  runServeSession('--planner astar', function* () {
    yield { op: 'update', world: createMap('#....'), add: [createPost(1), createPost(4)], keepouts: [createPost(3)] };
    expect(yield* probeCells(5)).toBe('##.##');
    yield { op: 'update', world: createMap('..#') };
    expect(yield* probeCells(5)).toBe('.##  ');
    yield { op: 'update', world: createMap('.#...') };
    expect(yield* probeCells(5)).toBe('.#.##');
    yield { op: 'update', remove: [createPost(1), createPost(4)], keepouts: [] };
    expect(yield* probeCells(5)).toBe('.#...');
    yield { op: 'update', cells: { column: 1, row: 0, width: 2, height: 1, blocked: [0, 1] } };
    expect(yield* probeCells(5)).toBe('..#..');
  }));

it("applies the masks from flags to every map, including beyond the first map's bounds", async () => {
  createTempFile('mask.pgm', 'P2 5 1 255 255 0 255 255 0 ');
  const settings = 'resolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2';
  const flags = `--planner astar --unknown free --keepout ${createTempFile('mask.yaml', `image: mask.pgm\n${settings}`)}`;
  await runServeSession(`${createTempFile('first.json', JSON.stringify(createMap('..?')))} ${flags}`, function* () {
    expect(yield* probeCells(3)).toBe('.#.');
    yield { op: 'update', world: createMap('?....'), keepouts: [createPost(2)] };
    expect(yield* probeCells(5)).toBe('.##.#');
    yield { op: 'update', world: createMap('?....'), keepouts: [], unknown: 'blocked' };
    expect(yield* probeCells(5)).toBe('##..#');
    expect(yield { op: 'update', world: createMap('..', { x: 50 }) }).toMatchObject(
      createErrorMatcher('invalid-argument', 'overlap'),
    );
    expect(yield* probeCells(5)).toBe('##..#');
  });
});

it("reads the speed mask using the vehicle's Nav2 parameters", async () => {
  createTempFile('slow.pgm', 'P2 5 1 100 80 80 80 80 80 ');
  const settings = 'mode: scale\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 1\nfree_thresh: 0\n';
  const parameters = [
    'global_costmap: {global_costmap: {ros__parameters: {robot_radius: 0.2, filters: [slow], slow: {plugin: "nav2_costmap_2d::SpeedFilter"}}}}',
    'controller_server: {ros__parameters: {FollowPath: {plugin: "dwb_core::DWBLocalPlanner", max_vel_x: 1.0, acc_lim_x: 1.0}}}',
    'velocity_smoother: {ros__parameters: {max_velocity: [1.0, 0.0, 1.0]}}',
    'costmap_filter_info_server: {ros__parameters: {type: 1, base: 0.0, multiplier: 1.0}}',
  ];
  const vehicles = `--vehicle ${createTempFile('nav2.yaml', parameters.join('\n'))} --vehicle ${createTempFile('limits.json', '{"maxSpeed":1,"maxAcceleration":1}')}`;
  await runServeSession(
    `${vehicles} --speed-mask ${createTempFile('slow.yaml', `image: slow.pgm\n${settings}`)}`,
    function* () {
      yield { op: 'update', world: createMap('.....') };
      const { poses } = yield {
        op: 'trajectory',
        path: [
          [0.5, 0.5],
          [4.5, 0.5],
        ],
      };
      expect(Math.max(...poses.map(({ v }) => v))).toBeCloseTo(0.2, 6);
    },
  );
});

it('changes nothing when any part of an update fails', () =>
  runServeSession('--planner astar', function* () {
    yield { op: 'update', world: createMap('...'), add: [createPost(0)] };
    for (const [update, code, message] of [
      [{ add: [createPost(1), createPost(9)] }, 'invalid-argument', '`add[1]` is outside'],
      [{ add: [createPost(1)], remove: [createPost(0), createPost(2)] }, 'invalid-argument', '`remove[1]` equals none'],
      [{ world: createMap('###', { frame: 'other' }), cells: {} }, 'invalid-argument', '`cells.column`'],
      [{ world: { ...createMap('###'), data: [0] } }, 'invalid-argument', '`world.data` has 1 values'],
      [{ world: 'office.yaml' }, 'invalid-argument', 'must be a nav_msgs/OccupancyGrid'],
      [{ add: [createPost(1)], occupiedThreshold: 50 }, 'invalid-argument', 'no effect without `world`'],
      [{ added: [createPost(1)] }, 'unknown-option', 'did you mean `add`'],
    ]) {
      expect(yield { op: 'update', ...update }).toMatchObject(createErrorMatcher(code, message));
      expect(yield* probeCells(3)).toBe('#..');
    }
    expect((yield { op: 'plan', start: [1.5, 0.5], goal: [2.5, 0.5], format: 'ros1' }).path.header.frame_id).toBe(
      'map',
    );
  }));

it('includes warnings in the response', () =>
  runServeSession('--planner astar', function* () {
    expect((yield { op: 'update', world: createMap('.8.') }).warnings).toEqual([
      expect.stringContaining('from 65 to 99'),
    ]);
    expect(yield* probeCells(3)).toBe('.#.');
    expect(yield { op: 'update', world: createMap('.8.'), occupiedThreshold: 100 }).not.toHaveProperty('warnings');
    expect(yield* probeCells(3)).toBe('...');
    yield { op: 'update', world: createMap('...', { yaw: 0.1 }) };
    const { warnings } = yield { op: 'plan', start: [0.5, 0.5], goal: [1.5, 0.5], format: 'ros2' };
    expect(warnings).toEqual([expect.stringContaining('ROS costmaps ignore')]);
  }));

it('serves and updates a saved planner', async () => {
  const built = createTempFile('row.roadspan');
  await runCli(`build ${createTempFile('row.json', JSON.stringify(createMap('#...')))} --planner astar -o ${built}`);
  await runServeSession(built, function* () {
    yield { op: 'update', add: [createPost(3)] };
    expect(yield* probeCells(4)).toBe('#..#');
    yield { op: 'update', world: createMap('.#...') };
    expect(yield* probeCells(5)).toBe('.#.#.');
    expect(yield { op: 'info' }).toMatchObject({ planner: 'astar', world: { width: 5, added: [createPost(3)] } });
  });
});
