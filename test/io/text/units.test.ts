import { describe, expect, test } from 'vitest';
import { parseSe3Queries } from '../../../src/io/meshes/pose-files.js';
import { asciiWorld, parsePaths, parseQueries, parseWorld, polygonWorld } from '../../../src/index.js';
import { parseMeshProblem, parseSe3Paths } from '../../../src/mesh.js';
import { captureError, captureWarnings } from '../support.js';

const METRIC_MAP = asciiWorld(['..'], { resolution: 0.5 });
const UNITLESS_MAP = asciiWorld(['..']);
const POLYGONS = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 1, maxY: 1 }, obstacles: [] });
const matchPose = (x, y, theta?) => ({
  x: expect.closeTo(x, 12),
  y: expect.closeTo(y, 12),
  ...(theta !== undefined && { theta: expect.closeTo(theta, 12) }),
});
const parsePathWithWarnings = (text, world?) =>
  captureWarnings((onWarning) => parsePaths(text, { world, onWarning })[0]);

describe('a unit of length', () => {
  const FORMS = ['# (U)', '#[U]', '# {U}', '#_U', '# U', '#/U', '#-U', '#.U', '# in U', '#_in_U', '# (in U)', '#（U）'];
  const SIZES = { mm: 1e-3, MM: 1e-3, millimetres: 1e-3, cm: 0.01, Centimeter: 0.01, dm: 0.1, µm: 1e-6, km: 1000 };
  test.each(Object.entries({ ...SIZES, m: 1, meters: 1, in: 0.0254, inches: 0.0254, ft: 0.3048, yd: 0.9144 }))(
    '%s is converted on a metric map, for every title format',
    (unit, size) => {
      for (const form of FORMS) {
        const formatHeader = (...names) => names.map((name) => form.replace('U', unit).replace('#', name)).join(',');
        expect(parsePathWithWarnings(`${formatHeader('x', 'y')}\n2,-3`, METRIC_MAP), form).toEqual([
          [matchPose(2 * size, -3 * size)],
          [],
        ]);
        for (const names of ['x0 y0 x1 y1', 'x1 y1 x2 y2', 'start_x start_y goal_x goal_y']) {
          const [query] = parseQueries(`${formatHeader(...names.split(' '))}\n1,2,3,4`, { world: METRIC_MAP });
          expect(query, form).toMatchObject({ start: matchPose(size, 2 * size), goal: matchPose(3 * size, 4 * size) });
        }
      }
    },
  );

  test.each([
    'xMm,yCm,yawDeg\n1000,200,180',
    'x,y,yaw\nmm,cm,deg\n1000,200,180',
    'x;y;yaw\n[mm];[cm];[°]\n1000;200;180',
  ])('may differ by column in %j', (text) =>
    expect(parsePathWithWarnings(text, METRIC_MAP)).toEqual([[matchPose(1, 2, Math.PI)], []]),
  );

  test.each([
    ['mm', POLYGONS, /"mm".*not known/],
    ['px', POLYGONS, /"px".*not known/],
    ['ft', undefined, /"ft".*not known/],
    ['m', UNITLESS_MAP, /"m".*no size/],
  ])('%s is an error where it cannot be converted', (unit, world, message) => {
    expect(captureError(() => parsePathWithWarnings(`x (${unit}),y (${unit})\n2,3`, world)).message).toMatch(message);
  });

  test('gives one warning if it is unknown', () => {
    const warnings = [expect.stringMatching(/"furlong".* is not a known unit/)];
    for (const text of ['x (furlong),y (furlong)\n2,3\n4,5', 'x,y,unit\n2,3,furlong\n4,5,furlong'])
      expect(parsePathWithWarnings(text, METRIC_MAP)[1]).toEqual(warnings);
  });

  test('is an error in 3-D too', () => {
    expect(captureError(() => parseSe3Paths('x_mm,y_mm,z_mm,qx,qy,qz,qw\n1,2,3,0,0,0,1')).message).toMatch(/"mm"/);
    expect(captureError(() => parseSe3Queries('x0 (cm),y0,z0,x1,y1,z1\n1,2,3,4,5,6')).message).toMatch(/"cm"/);
  });

  test.each([
    '# all in mm\nx,y\n2,3',
    '# units: cm\n2,3',
    '# x and y in mm\nx,y,theta (deg)\n2,3,4',
    'x,y\r\n# in ft\r\n2,3',
    '# headings in degrees\nx_m,y_m,theta\n2,3,4',
  ])('is an error in the comment of %j', (text) => {
    expect(captureError(() => parsePathWithWarnings(text, METRIC_MAP)).message).toMatch(/a comment names the unit/);
  });

  test.each([
    '# in mm and degrees\nx_mm,y_mm,yaw_deg\n1000,2000,180',
    'x,y,yaw,Units\n1000,2000,180,mm/deg',
    'x,y,yaw,unit,angle_unit\n100,200,180,cm,deg',
    'x,x_unit,y,y_unit,yaw_deg\n1000,mm,200,cm,180',
  ])('is applied in %j', (text) =>
    expect(parsePathWithWarnings(text, METRIC_MAP)).toEqual([[matchPose(1, 2, Math.PI)], []]),
  );

  test('may differ by row in a column of units, but not from the title', () => {
    expect(parsePathWithWarnings('x,y,unit\n2,3,mm\n2,3,m', METRIC_MAP)).toEqual([
      [matchPose(0.002, 0.003), matchPose(2, 3)],
      [],
    ]);
    expect(captureError(() => parsePathWithWarnings('x_m,y_m,unit\n2,3,mm', METRIC_MAP)).message).toMatch(
      /both "m" and "mm"/,
    );
  });

  test("gives no warning if it is the world's unit, or applies to something else", () => {
    expect(parsePathWithWarnings('x_m,y_m\n2,3', POLYGONS)[1]).toEqual([]);
    expect(parsePathWithWarnings('x (px),y (px)\n2,3', UNITLESS_MAP)[1]).toEqual([]);
    expect(parsePathWithWarnings('# 5 cm cells\nx,y,gap (mm)\n2,3,4', METRIC_MAP)[1]).toEqual([]);
  });

  test('is ignored in a redundant column', () => {
    expect(parsePathWithWarnings('x_px,y_px,yaw_deg,x,y_m,yaw\n40,60,57,2,3,1', METRIC_MAP)).toEqual([
      [{ x: 2, y: 3, theta: 1 }],
      [],
    ]);
  });

  test('is rejected if the conversion is ambiguous', () => {
    expect(captureError(() => parsePathWithWarnings('x (px),y (px)\n2,3', METRIC_MAP)).message).toMatch(
      /"px"; the map is in metres/,
    );
    expect(captureError(() => parsePathWithWarnings('x (deg),y (deg)\n2,3')).message).toMatch(/must be a length/);
  });
});

describe('an angle', () => {
  test.each([
    ...['theta (deg)', 'yaw_degrees', 'heading [°]', 'yaw°', 'psi in deg'].map((title) => `x,y,${title}\n1,2,90`),
    ...['90deg', '90 deg', '90°', '90.0DEG', `${Math.PI / 2}rad`].map((cell) => `x,y,theta\n1,2,${cell}`),
    'x;y;theta\n1;2;90,0°',
    '1,2,90deg',
    '[[1, 2, "90deg"]]',
    '[{ "x": 1, "y": 2, "yaw": "90°" }]',
  ])('is converted in %j', (text) => expect(parsePathWithWarnings(text)).toEqual([[matchPose(1, 2, Math.PI / 2)], []]));

  test('is converted in queries and worlds', () => {
    expect(parseQueries('x0,y0,yaw0_deg,x1,y1,yaw1\n1,2,180,3,4,-45deg')).toMatchObject([
      { start: matchPose(1, 2, Math.PI), goal: matchPose(3, 4, -Math.PI / 4) },
    ]);
    const spec = { ...POLYGONS, start: [0, 0, '180deg'], goal: { x: 1, y: 1, theta: '-90°' } };
    expect(parseWorld(JSON.stringify(spec))).toMatchObject({
      start: matchPose(0, 0, Math.PI),
      goal: matchPose(1, 1, -Math.PI / 2),
    });
  });

  const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n';
  const createWorldParser = (file, formatText) => (angle, onWarning) =>
    parseWorld(formatText(angle), { file, onWarning, readFile: () => Buffer.from('P2 1 1 255 255') });
  test.each(
    Object.entries({
      'a table': (angle, onWarning) => parsePaths(`x,y,yaw\n0,0,${angle}\n1,0,${angle}`, { onWarning })[0][0],
      JSON: (angle, onWarning) => parsePaths(`[[0, 0, ${angle}], [1, 0, ${angle}]]`, { onWarning })[0][0],
      queries: (angle, onWarning) => parseQueries(`0,0,0,1,1,${angle}`, { onWarning })[0].goal,
      'a polygon world': createWorldParser('a.json', (angle) => JSON.stringify({ ...POLYGONS, goal: [0, 0, angle] })),
      'a parking case': createWorldParser('a.csv', (angle) => `0,0,0,1,1,${angle},0`),
      'a ROS map': createWorldParser(
        'a.yaml',
        (angle) =>
          `image: a.pgm\nresolution: 1\norigin: [0, 0, ${angle}]\nnegate: 0\noccupied_thresh: 1\nfree_thresh: 0`,
      ),
      'an SBPL environment': createWorldParser(
        'a.cfg',
        (angle) =>
          `discretization(cells): 1 1 obsthresh: 1 cost_inscribed_thresh: 1 cellsize(meters): 1 end(meters,rads): 0 0 ${angle} environment: 0`,
      ),
      'an OMPL.app problem': (angle, onWarning) =>
        parseMeshProblem(
          `[problem]\nrobot=a.obj\nworld=a.obj\nstart.x=0\nstart.y=0\ngoal.x=1\ngoal.y=1\ngoal.theta=${angle}`,
          {
            onWarning,
            readFile: () => TRIANGLE,
          },
        ),
    }),
  )('beyond a full turn stays in radians in %s, with one warning', (_, read) => {
    const [result, warnings] = captureWarnings((onWarning) => read(-90, onWarning));
    expect(Math.sin((result.goal ?? result.origin ?? result).theta)).toBeCloseTo(Math.sin(-90), 12);
    expect(warnings).toEqual([expect.stringMatching(/\d: .* is -90, which is read as radians/)]);
    expect(captureWarnings((onWarning) => read(6.29, onWarning))[1]).toEqual([]);
  });

  test('with an explicit radian unit gives no warning', () => {
    expect(parsePathWithWarnings('x,y,theta (rad)\n1,2,90')).toEqual([[{ x: 1, y: 2, theta: 90 }], []]);
  });
});
