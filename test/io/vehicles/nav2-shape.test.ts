import { expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { formatNodes, GLOBAL_COSTMAP, LOCAL_COSTMAP, parseWithWarnings, selectKeys } from './support.js';

const createRectangle = (x, y) => JSON.parse(`[[${x}, ${y}], [${-x}, ${y}], [${-x}, ${-y}], [${x}, ${-y}]]`);
const formatFootprint = (vertices) => `footprint: "${JSON.stringify(vertices)}"`;
const createDisc = (radius) => [`robot_radius: ${radius}`, 'footprint_padding: 0'];
const T_SHAPE = JSON.parse('[[2, 1], [-1, 1], [-1, 3], [-2, 3], [-2, -3], [-1, -3], [-1, -1], [2, -1]]');

it.each([
  [
    { [GLOBAL_COSTMAP]: ['robot_radius: 0.2', 'footprint: "[]"'] },
    { radius: expect.closeTo(0.21414, 5), margin: undefined, inflation: expect.closeTo(0.33586, 5) },
  ],
  [
    { [GLOBAL_COSTMAP]: [formatFootprint(createRectangle(0.4, 0.3)), 'footprint_padding: 0.2'] },
    { footprint: createRectangle(0.6, 0.5), margin: undefined },
  ],
  [
    { [GLOBAL_COSTMAP]: [`footprint: ${JSON.stringify(createRectangle(1, 2))}`, 'footprint_padding: -0.5'] },
    { footprint: createRectangle(1, 2) },
  ],
  [{ [GLOBAL_COSTMAP]: [formatFootprint(T_SHAPE)] }, { footprint: expect.arrayContaining([[-0.99, 1.01]]) }],
  [
    { [GLOBAL_COSTMAP]: createDisc(0.25), [LOCAL_COSTMAP]: [formatFootprint(createRectangle(0.7, 0.3))] },
    { footprint: createRectangle(0.71, 0.31), radius: undefined },
  ],
  [
    { [GLOBAL_COSTMAP]: [formatFootprint(createRectangle(0.3, 0.3))], [LOCAL_COSTMAP]: createDisc(0.5) },
    { radius: 0.5 },
  ],
  [{ [GLOBAL_COSTMAP]: createDisc(0.6) }, { inflation: undefined }],
  [{ [GLOBAL_COSTMAP]: [...createDisc(0.2), 'inflation_layer.enabled: False'] }, { inflation: undefined }],
  [{ local_costmap: createDisc(0.25) }, { radius: 0.25, inflation: 0.3 }],
  [{ '/**': createDisc(0.4) }, { radius: 0.4 }],
  [
    { '/**': createDisc(1), '/**/global_costmap': createDisc(0.3), '/**/local_costmap': createDisc(0.3) },
    { radius: 0.3 },
  ],
  [{ [GLOBAL_COSTMAP]: createDisc(0.3), '/**': createDisc(0.7) }, { radius: 0.7 }, /wildcard/],
  [{ [GLOBAL_COSTMAP]: createDisc(0.7), '/**': createDisc(0.3) }, { radius: 0.7 }, /wildcard/],
  [{ [GLOBAL_COSTMAP]: createDisc(0.3), '/*': createDisc(1), '/lidar': createDisc(1) }, { radius: 0.3 }],
  [{ [GLOBAL_COSTMAP]: createDisc(0.3), global_costmap: createDisc(0.1) }, { radius: 0.3 }],
  [{ '/*/global_costmap/*': createDisc(0.2), '/**/local_costmap/**': createDisc(0.4) }, { radius: 0.4 }],
  [
    { [GLOBAL_COSTMAP]: createDisc(0.7), [`/a${GLOBAL_COSTMAP}`]: createDisc(0.2) },
    { radius: 0.7 },
    /namespaces \/, \/a /,
  ],
  [{ [`/a${GLOBAL_COSTMAP}`]: createDisc(0.1), '/b/global_costmap': createDisc(0.2) }, { radius: 0.2 }, /\/a, \/b/],
  [{ local_costmap: createDisc('&r 0.35'), global_costmap: [...createDisc(1), 'robot_radius: *r'] }, { radius: 0.35 }],
  [
    { [GLOBAL_COSTMAP]: [...createDisc(0.1), `<<: { ${formatFootprint(createRectangle(1, 2))} }`] },
    { footprint: createRectangle(1, 2) },
  ],
])('reads the shape of %j', (nodes, expected, expectedWarning = /^/) => {
  const { vehicle, warnings } = parseWithWarnings(formatNodes(nodes));
  expect(selectKeys(vehicle, expected)).toEqual(expected);
  expect(warnings).toMatch(expectedWarning);
});

/** Uses the winding angle, which is independent of the reader's ray casting. */
function containsPoint({ radius, footprint }, [x, y]) {
  if (radius !== undefined) return Math.hypot(x, y) <= radius + 1e-8;
  let windingAngle = 0;
  for (const [index, start] of footprint.entries()) {
    const end = footprint[(index + 1) % footprint.length];
    const [ax, ay, bx, by] = [start[0] - x, start[1] - y, end[0] - x, end[1] - y];
    const [cross, dot] = [ax * by - ay * bx, ax * bx + ay * by];
    if (Math.abs(cross) < 1e-8 && dot < 1e-8) return true;
    windingAngle += Math.atan2(cross, dot);
  }
  return Math.abs(windingAngle) > Math.PI;
}

it('contains the padded and unpadded boundary of both costmaps, for random shapes', () => {
  const random = new Random(5);
  const createCostmap = () => {
    const [padding, scale, offset] = [0.1 * random.next(), 0.2 + random.next(), 0.6 * random.next()];
    const isDisc = random.nextInt(3) === 0;
    const vertexCount = isDisc ? 16 : 4 + random.nextInt(6);
    const vertices = Array.from({ length: vertexCount }, (_, index) => {
      const angle = (2 * Math.PI * index) / vertexCount;
      const radius = isDisc ? scale : scale * (0.3 + random.next());
      return [radius * Math.cos(angle) + (isDisc ? 0 : offset), radius * Math.sin(angle)];
    });
    const padded = vertices.map((vertex) => vertex.map((value) => value + Math.sign(value) * padding));
    const lines = [isDisc ? `robot_radius: ${scale}` : formatFootprint(vertices), `footprint_padding: ${padding}`];
    return { lines, polygons: [vertices, padded] };
  };
  for (let trial = 0; trial < 150; trial++) {
    const [global, local] = [createCostmap(), createCostmap()];
    const { vehicle } = parseWithWarnings(
      formatNodes({ [GLOBAL_COSTMAP]: global.lines, [LOCAL_COSTMAP]: local.lines }),
    );
    const samples = [...global.polygons, ...local.polygons].flatMap((polygon) =>
      polygon.flatMap(([x0, y0], index) => {
        const [x1, y1] = polygon[(index + 1) % polygon.length];
        return [0, 0.2, 0.4, 0.6, 0.8].map((t) => [x0 + t * (x1 - x0), y0 + t * (y1 - y0)]);
      }),
    );
    expect(samples.filter((point) => !containsPoint(vehicle, point))).toEqual([]);
  }
});
