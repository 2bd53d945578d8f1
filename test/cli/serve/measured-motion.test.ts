import { expect, it } from 'vitest';
import { runServeSession, YARD } from './client.js';

it('continues from the `speed` and `curvature` in the pose of steer', () =>
  runServeSession('--vehicle small-robot', function* () {
    yield { op: 'update', world: YARD };
    const createSteerRequest = (motion: object) => ({
      op: 'steer',
      pose: { x: 1, y: 3, theta: 0, ...motion },
      dt: 0.02,
    });
    yield { op: 'navigate', goal: [9, 3, 0] };
    expect((yield createSteerRequest({})).v).toBeLessThan(0.03);
    yield { op: 'navigate', goal: [9, 3, 0], reset: true };
    expect(yield createSteerRequest({ speed: 0.5, curvature: 1 })).toMatchObject({
      v: expect.closeTo(0.5, 1),
      omega: expect.closeTo(0.5, 0.8),
    });
    expect((yield createSteerRequest({ speed: 'fast' })).error.message).toContain('speed');
  }));
