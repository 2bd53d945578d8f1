// Defaults, special edges and errors of createSpanner.
import { describe, expect, it } from 'vitest';
import { RoadspanError, type ErrorCode } from '../../../../src/core/errors.js';
import { LIMITS } from '../../../../src/core/limits.js';
import { createSpanner } from '../../../../src/planners/roadmap/spanners/create.js';
import {
  SPANNER_NAMES,
  type SpannerName,
  type SpannerOptions,
} from '../../../../src/planners/roadmap/spanners/spanner.js';

function expectError(action: () => unknown, code: ErrorCode, message: RegExp): void {
  expect(action).toThrow(RoadspanError);
  expect(action).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
}

describe('createSpanner', () => {
  it.each([
    ['none', 1, false],
    ['elkin', 12.1, false],
    ['wss-paper', 12.1, false],
    ['wss', 12.1, false],
    ['directed-paper', 5.5, true],
    ['directed', 5.5, true],
    ['greedy', 1.5, false],
  ] as const)('gives %s its defaults', (name, stretch, directed) => {
    expect(createSpanner(name, { stretch: undefined })).toMatchObject({ name, stretch, directed });
  });

  it('keeps every edge with none, regardless of the stretch', () => {
    const spanner = createSpanner('none', { stretch: 9, directed: true });
    spanner.add(0, 1, 1);
    expect(spanner).toMatchObject({ stretch: 1, directed: true });
    expect([spanner.wants(0, 1, 5), spanner.wants(1, 1, 0)]).toEqual([true, true]);
  });

  it.each(['elkin', 'wss-paper', 'wss'] as const)('rejects %s for directed edges', (name) => {
    expectError(() => createSpanner(name, { directed: true }), 'invalid-argument', /directed, directed-paper, greedy/);
  });

  it.each(['none', 'wss', 'directed', 'greedy'] as const)('rejects radii for %s', (name) => {
    expectError(() => createSpanner(name, { radii: 'uniform' }), 'unknown-option', /`radii`/);
  });

  it.each([
    { stretch: 0.99 },
    { stretch: NaN },
    { stretch: Infinity },
    { directed: 1 },
    { vertices: -1 },
    { radii: 'random' },
    { seed: 0.5 },
  ])('rejects %o', (options) => {
    const named = new RegExp(Object.keys(options)[0]);
    expectError(() => createSpanner('elkin', options as SpannerOptions), 'invalid-argument', named);
  });

  it('rejects unknown names', () => {
    expectError(() => createSpanner('irs' as SpannerName), 'invalid-argument', /one of none, elkin/);
    expectError(() => createSpanner('wss', { strech: 2 } as SpannerOptions), 'unknown-option', /mean `stretch`/);
  });
});

describe.each(SPANNER_NAMES)('%s', (name) => {
  it.each(['wants', 'add'] as const)('rejects an invalid edge in %s', (method) => {
    const spanner = createSpanner(name);
    for (const vertex of [-1, 0.5, NaN, LIMITS.samples, 2 ** 32, '1' as unknown as number]) {
      expectError(() => spanner[method](vertex, 0, 1), 'invalid-argument', /`from`/);
      expectError(() => spanner[method](0, vertex, 1), 'invalid-argument', /`to`/);
    }
    for (const length of [-1e-9, NaN, Infinity, null as unknown as number]) {
      expectError(() => spanner[method](0, 1, length), 'invalid-argument', /`length`/);
    }
  });

  it.skipIf(name === 'none')('never accepts a self-loop', () => {
    expect(createSpanner(name).wants(3, 3, 0)).toBe(false);
  });

  it('accepts the maximum vertex index', () => {
    const spanner = createSpanner(name);
    spanner.add(LIMITS.samples - 1, 0, 1);
    expect(spanner.wants(LIMITS.samples - 1, 1, 1)).toBe(true);
  });
});
