import { expect, it } from 'vitest';
import { createGridMessage } from '../../support/grid-messages.js';
import { runServeSession, createErrorMatcher, YARD } from './client.js';

const createMap = (frame: string) => createGridMessage(Array(3).fill('.....'), { resolution: 1, frame });
const createPose = (x: number, frame: string) => ({
  header: { frame_id: frame },
  pose: { position: { x, y: 1.5 }, orientation: { x: 0, y: 0, z: 0, w: 1 } },
});
const query = { op: 'plan', start: [1.5, 1.5, 0], goal: [3.5, 1.5, 0] };
const createMismatchMatcher = (input: string, world: string) => ({
  error: { message: expect.stringMatching(new RegExp(`"${input}".*"${world}"`)) },
});

it('rejects a pose or a path in another frame, in every field that takes one', () =>
  runServeSession('--vehicle small-robot', function* () {
    yield { op: 'update', world: createMap('map') };
    for (const frame of ['odom', '/map', '']) {
      const pose = createPose(2.5, frame);
      const path = { header: { frame_id: frame }, poses: [query.start, query.goal] };
      yield { op: 'navigate', goal: query.goal };
      for (const request of [
        { ...query, start: pose },
        { ...query, goal: [query.goal, pose] },
        { ...query, via: [pose] },
        { ...query, previous: path },
        { op: 'check', path },
        { op: 'trajectory', path: [query.start, pose] },
        { op: 'navigate', goal: pose },
        { op: 'steer', pose: { pose, speed: 0 }, dt: 0.1 },
      ]) {
        const response = yield request;
        if (frame === 'odom') expect(response).toMatchObject(createMismatchMatcher('odom', 'map'));
        else expect(response.error).toBeUndefined();
      }
    }
  }));

it("labels output with the world's frame, and does not relabel it", () =>
  runServeSession('--planner astar', function* () {
    yield { op: 'update', world: createMap('odom') };
    yield { op: 'update', world: createMap('') };
    yield { op: 'update', add: [{ circle: [0.5, 0.5], radius: 0.1 }] };
    expect((yield { op: 'info' }).world.frame).toBe('odom');
    expect((yield { ...query, format: 'ros2' }).path.header.frame_id).toBe('odom');
    expect(yield { ...query, format: 'ros2', frame: 'map' }).toMatchObject(createMismatchMatcher('map', 'odom'));
  }));

it('uses --frame for a world without a frame', () =>
  runServeSession('--frame site --samples 50', function* () {
    yield { op: 'update', world: YARD };
    expect((yield { ...query, start: createPose(1, 'site'), format: 'ros1' }).path.header.frame_id).toBe('site');
    expect(yield { op: 'update', world: createMap('odom') }).toMatchObject(createMismatchMatcher('site', 'odom'));
  }));

it('discards cached paths and the goal when the frame changes', () =>
  runServeSession('--vehicle small-robot', function* () {
    const obstacles = [{ circle: [0.5, 0.5], radius: 0.1 }];
    yield { op: 'update', world: createMap('map'), add: obstacles };
    yield { ...query, id: 'first' };
    yield { op: 'navigate', goal: query.goal };
    expect(yield { op: 'update', world: createMap('odom') }).toMatchObject(createMismatchMatcher('odom', 'map'));
    yield { op: 'update', remove: obstacles };
    expect((yield { op: 'update', world: createMap('odom') }).error).toBeUndefined();
    expect(yield { op: 'check', path: 'first' }).toMatchObject(createErrorMatcher('unknown-path', 'first'));
    expect(yield { op: 'steer', pose: query.start, dt: 0.1 }).toMatchObject(createErrorMatcher('no-goal', 'navigate'));
  }));
