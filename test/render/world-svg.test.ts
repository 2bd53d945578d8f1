import { describe, expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import type { GraphEdge } from '../../src/core/planner.js';
import { Random } from '../../src/core/random.js';
import { computeVertexBounds, type Pose } from '../../src/geometry/pose.js';
import { createDriveSegment } from '../../src/geometry/segment.js';
import { renderSvg } from '../../src/render/world-svg.js';
import { getMapOutline, type Obstacle, type OccupancyWorld, type PolygonWorld } from '../../src/world/world.js';
import { createGraph } from '../benchmark/compare/graphs.js';
import {
  getCellClass,
  findElements,
  findGroup,
  isFilled,
  parseNumbers,
  traceEdges,
  tracePath,
} from '../support/svg-reader.js';

/** Leaves a frame of 1,000 pixels between the margins. */
const width = 1032;

function createSquareWorld(size: number, obstacles: Obstacle[] = [], min = 0): PolygonWorld {
  return { kind: 'polygons', bounds: { minX: min, minY: min, maxX: min + size, maxY: min + size }, obstacles };
}

function createSquareMap(side: number, blocked: Uint8Array, extra: Partial<OccupancyWorld> = {}): OccupancyWorld {
  const frame = { width: side, height: side, resolution: 10 / side, origin: { x: 0, y: 0, theta: 0 }, ...extra };
  return { kind: 'occupancy', blocked, yDown: false, ...frame, bounds: computeVertexBounds(getMapOutline(frame)) };
}

function createPath(start: Pose, ...moves: [distance: number, curvature: number][]): Path {
  let pose = start;
  const segments = moves.map(([distance, curvature]) => {
    const segment = createDriveSegment(pose, distance, curvature);
    pose = segment.to;
    return segment;
  });
  return Path.fromSegments(start, segments);
}

describe('polygon worlds', () => {
  it.each([
    [10, 0, '1'],
    [10, 1e9, '1'],
    [0.001, 0, '0.0001'],
    [1e6, -5e5, '100,000'],
  ])('draws a world of size %d at %d in pixels, with y up', (size, min, barLabel) => {
    const toWorldPoint = (x: number, y: number): [number, number] => [min + x * size, min + y * size];
    const obstacles = [
      { polygon: [toWorldPoint(0.1, 0.1), toWorldPoint(0.4, 0.1), toWorldPoint(0.1, 0.3)] },
      { circle: toWorldPoint(0.7, 0.8), radius: size / 20 },
    ];
    const svg = renderSvg(createSquareWorld(size, obstacles, min), { width });
    expect(parseNumbers(findElements(findGroup(svg, 'obstacles'), 'path')[0].d)).toEqual([
      100, 900, 400, 900, 100, 700,
    ]);
    expect(findElements(svg, 'circle')).toEqual([{ cx: '700', cy: '200', r: '50' }]);
    expect(findGroup(svg, 'scale')).toMatch(new RegExp(`H100V.*>${barLabel}<`, 's'));
  });

  it('leaves holes open and overlaps filled', () => {
    const createBox = (min: number, max: number): [number, number][] => [
      [min, min],
      [max, min],
      [max, max],
      [min, max],
    ];
    const svg = renderSvg(
      createSquareWorld(10, [{ polygon: createBox(1, 6), holes: [createBox(2, 4)] }, { polygon: createBox(5, 8) }]),
      { width },
    );
    const shapes = findElements(findGroup(svg, 'obstacles'), 'path').map((path) => tracePath(path.d));
    const filled = [1.5, 3, 5.5, 7, 9].map((coordinate) =>
      shapes.some((shape) => isFilled(shape, [100 * coordinate, 1000 - 100 * coordinate])),
    );
    expect(findElements(svg, 'obstacles')[0]['fill-rule']).toBe('evenodd');
    expect(filled).toEqual([true, false, true, true, false]);
  });

  it.each<Obstacle>([
    {
      polygon: [
        [-1e9, 3],
        [1e9, 3],
        [0, -1e9],
      ],
    },
    { circle: [5, 3 - 1e9], radius: 1e9 },
  ])('clips a huge obstacle to coordinates that a viewer can represent', (obstacle) => {
    const [{ d }] = findElements(
      findGroup(renderSvg(createSquareWorld(10, [obstacle]), { width }), 'obstacles'),
      'path',
    );
    expect(Math.max(...parseNumbers(d).map(Math.abs))).toBeLessThan(1e5);
    for (const x of [1, 500, 999]) {
      expect([698, 702, 999].map((y) => isFilled(tracePath(d), [x, y]))).toEqual([false, true, true]);
    }
  });
});

describe('occupancy maps', () => {
  it.each([
    [0, false],
    [0, true],
    [0.6, false],
    [-2, true],
  ])('draws every cell at its position, at yaw %d with yDown %s', (theta, yDown) => {
    const random = new Random(4);
    const blocked = Uint8Array.from({ length: 64 }, () => random.nextInt(3));
    const costs = Uint8Array.from({ length: 64 }, () => 100 * random.nextInt(2));
    const map = createSquareMap(8, blocked, { resolution: 0.5, origin: { x: 1e9, y: -7, theta }, yDown, costs });
    const svg = renderSvg(map, { width });
    const { minX, minY, maxX, maxY } = map.bounds;
    for (const [cell, state] of blocked.entries()) {
      const [along, across] = [0.5 * ((cell % 8) + 0.5), 0.5 * (Math.floor(cell / 8) + 0.5)];
      const x = 1e9 + along * Math.cos(theta) - across * Math.sin(theta);
      const y = -7 + along * Math.sin(theta) + across * Math.cos(theta);
      const scale = 1000 / (maxX - minX);
      const drawn = getCellClass(svg, [scale * (x - minX), scale * (yDown ? y - minY : maxY - y)]);
      expect(drawn).toBe([costs[cell] > 0 ? 'cost' : undefined, 'blocked', 'unknown'][state]);
    }
  });

  it('merges the walls of a large map, and keeps one that is thinner than a pixel', () => {
    const blocked = new Uint8Array(2000 ** 2).fill(1, 0, 2000 * 300);
    for (let row = 0; row < 2000; row++) blocked[2000 * row + 1501] = 1;
    const svg = renderSvg(createSquareMap(2000, blocked), { width: 232 });
    expect(svg.length).toBeLessThan(2000);
    expect([150.15, 148].map((x) => getCellClass(svg, [x, 50]))).toEqual(['blocked', undefined]);
  });

  it('bounds the output size for a random map', () => {
    const random = new Random(1);
    const blocked = new Uint8Array(1000 ** 2).map(() => random.nextInt(2));
    expect(renderSvg(createSquareMap(1000, blocked)).length).toBeLessThan(1.5e6);
  });

  it('shows the cells of a window', () => {
    const blocked = new Uint8Array(100);
    blocked[10 * 6 + 5] = 1;
    const svg = renderSvg(createSquareMap(10, blocked), { width, window: { minX: 4.5, minY: 5, maxX: 6.5, maxY: 7 } });
    expect([200, 500, 800].map((x) => getCellClass(svg, [x, 250]))).toEqual([undefined, 'blocked', undefined]);
  });
});

describe('paths', () => {
  const arcs = [1, -1].flatMap((sign) => [1, Math.PI, 5, 2 * Math.PI].map((angle) => 2 * sign * angle));

  it.each([false, true])('draws each arc on its circle and for its whole length, with yDown %s', (yDown) => {
    for (const distance of arcs) {
      for (const curvature of [0.5, -0.5]) {
        const paths = [createPath({ x: 5, y: 5, theta: 0 }, [distance, curvature])];
        const svg = renderSvg(createSquareMap(1, new Uint8Array(1), { yDown }), { width, paths });
        const [points] = tracePath(findElements(svg, distance > 0 ? 'forward' : 'reverse')[0].d);
        const centerY = 500 + (yDown ? 100 : -100) / curvature;
        for (const [x, y] of points) expect(Math.hypot(x - 500, y - centerY)).toBeCloseTo(200, 1);
        const steps = points.slice(1).map(([x, y], index) => Math.hypot(x - points[index][0], y - points[index][1]));
        expect(steps.reduce((sum, step) => sum + step) / (100 * distance)).toBeCloseTo(
          Math.sign(points[1][0] - 500),
          2,
        );
      }
    }
  });

  it('dashes only the reverse subpaths', () => {
    const svg = renderSvg(createSquareWorld(10), {
      width,
      paths: [createPath({ x: 1, y: 1, theta: 0 }, [2, 0], [3, 0], [-1, 0])],
    });
    expect(findElements(svg, 'forward')).toEqual([{ class: 'forward', d: 'M100 900L300 900L600 900' }]);
    expect(findElements(svg, 'reverse')).toMatchObject([{ d: 'M600 900L500 900', 'stroke-dasharray': '5 4' }]);
  });

  it('rotates the footprint and the markers to their headings', () => {
    const svg = renderSvg(createSquareWorld(10), {
      width,
      paths: [createPath({ x: 2, y: 2, theta: Math.PI / 2 }, [5, 0])],
      robot: {
        footprint: [
          [1, 0],
          [0, 0.5],
          [0, 0],
        ],
      },
      goal: { x: 2, y: 7 },
    });
    const outlines = findElements(findGroup(svg, 'robot'), 'path').map((path) => parseNumbers(path.d));
    expect(outlines[0]).toEqual([200, 700, 150, 800, 200, 800]);
    expect(outlines.at(-1)).toEqual([200, 200, 150, 300, 200, 300]);
    expect(findElements(svg, 'start')[0].transform).toBe('translate(200 800) rotate(-90)');
    expect(findElements(svg, 'goal')[0].transform).toBe('translate(200 300)');
  });
});

describe('graphs', () => {
  it('follows edgePath where there is one', () => {
    const graph = createGraph(
      [
        [3, 5],
        [7, 5],
      ],
      [[0, 1, 2 * Math.PI]],
      true,
    );
    expect(traceEdges(renderSvg(createSquareWorld(10), { width, graph }))).toEqual([
      [
        [300, 500],
        [700, 500],
      ],
    ]);
    const edgePath = (): Path => createPath({ x: 3, y: 5, theta: Math.PI / 2 }, [2 * Math.PI, -0.5]);
    const [curve] = traceEdges(renderSvg(createSquareWorld(10), { width, graph: { ...graph, edgePath } }));
    expect(Math.min(...curve.map(([, y]) => y))).toBeCloseTo(300, 0);
  });

  it('samples a large graph uniformly, and reports the count', () => {
    const vertices = Array.from({ length: 10_001 }, (_, index) => [index / 1000, 5]);
    const graph = createGraph(
      vertices,
      vertices.slice(1).map((_, index): GraphEdge => [index, index + 1, 0.001]),
    );
    const svg = renderSvg(createSquareWorld(10), { width, graph, maxEdges: 800 });
    const drawn = traceEdges(svg);
    expect(svg).toContain(`>${drawn.length} of 10,000 edges drawn<`);
    for (const half of [0, 1]) {
      expect(Math.abs(drawn.filter(([[x]]) => Math.floor(x / 500) === half).length - 400)).toBeLessThan(70);
    }
  });
});

describe('input', () => {
  it('escapes the title', () => {
    const svg = renderSvg(createSquareWorld(1), { title: '</text><b a="1">&\u0000\u001b\ud800\n🚗' });
    expect(svg).toContain('>&lt;/text&gt;&lt;b a=&quot;1&quot;&gt;&amp;\ufffd\ufffd\ufffd 🚗</text>');
    expect(findElements(svg, 'b')).toEqual([]);
  });

  it.each([
    [{ width: NaN }, '`width`'],
    [{ path: [] }, 'did you mean `paths`'],
    [{ paths: [undefined] }, '`paths`'],
    [{ start: { x: 1 } }, '`start.y`'],
    [{ window: { minX: 0, minY: 0, maxX: 0, maxY: 1 } }, '`window`'],
  ])('rejects %j', (options, message) => {
    expect(() => renderSvg(createSquareWorld(1), options as never)).toThrow(message);
  });
});

describe('axes', () => {
  const parseLabels = (svg: string, axis: string) =>
    [...findGroup(svg, `${axis}-labels`).matchAll(/<text x="([^"]*)"[^>]*>([^<]*)</g)].map(([, pixel, label]) => ({
      pixel: Math.abs(Number(pixel)),
      value: Number(label.replace('−', '-')),
      width: 6 * label.length,
    }));
  const blank = new Uint8Array(100);

  it.each([
    ['at the origin', createSquareWorld(10)],
    ['around the origin', createSquareWorld(0.7, [], -0.3)],
    ['far away', createSquareWorld(10, [], 4.5e9)],
    ['tiny and far away', createSquareWorld(0.001, [], -1e9)],
    ['huge', createSquareWorld(1e9)],
    ['with y down', createSquareMap(10, blank, { yDown: true })],
    ['rotated', createSquareMap(10, blank, { origin: { x: 3, y: -20, theta: 0.6 } })],
  ])('label the coordinates at which poses are drawn, in a world %s', (_, world) => {
    for (const width of [300, 1032]) {
      const [xs, ys] = ['x', 'y'].map((axis) => parseLabels(renderSvg(world, { width }), axis));
      for (const labels of [xs, ys]) {
        expect(labels.length).toBeGreaterThanOrEqual(width > 300 ? 4 : 1);
        labels
          .slice(1)
          .forEach(({ pixel, width }, index) => expect(Math.abs(pixel - labels[index].pixel)).toBeGreaterThan(width));
      }
      xs.forEach((x, index) => {
        const y = ys[index % ys.length];
        const [marker] = findElements(renderSvg(world, { width, start: { x: x.value, y: y.value } }), 'start');
        const [pixelX, pixelY] = parseNumbers(marker.transform);
        expect(Math.hypot(pixelX - x.pixel, pixelY - y.pixel)).toBeLessThan(0.3);
      });
    }
  });

  it('are drawn for a window of any shape', () => {
    for (const size of [1e-12, 1e-300, 1e12]) {
      const window = { minX: 0, minY: 0, maxX: 10, maxY: size };
      expect(findGroup(renderSvg(createSquareWorld(10), { window }), 'axes')).not.toMatch(/NaN|Infinity/);
    }
  });
});

it('marks each cusp, and adds a legend item only if there is one', () => {
  const start = { x: 2, y: 5, theta: 0 };
  const svg = renderSvg(createSquareWorld(10), { width, paths: [createPath(start, [4, 0], [-1, 0], [-1, 0], [3, 0])] });
  expect(findElements(svg, 'cusp').map(({ transform }) => parseNumbers(transform))).toEqual([
    [600, 500],
    [400, 500],
  ]);
  expect(svg).toContain('change of gear');
  expect(renderSvg(createSquareWorld(10), { paths: [createPath(start, [-1, 0])] })).not.toMatch(/cusp|change of gear/);
});
