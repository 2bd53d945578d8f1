import { describe, expect, test } from 'vitest';
import { parseSe3Queries } from '../../../src/io/meshes/pose-files.js';
import { parseMesh, parseMeshProblem, parseSe3Paths, toOmplPath } from '../../../src/mesh.js';
import { createBoxMesh, formatObj, transformPoint } from '../../support/mesh-oracle.js';
import { captureError, expectMutationSafety, TEXT_ENCODINGS } from '../support.js';

const TRIANGLES = [0, 0, 0, 4, 0, 0, 0, 2, 0, 4, 0, 0, 4, 2, 0, 0, 2, 0];
const OBJ =
  '# a plate\no plate\nv 0 0 0\nv 4e0 0 0\nv 0 2 0 1\nv\t4 2 0\nvt 0 0\nvn 0 0 1\nf 1//1 2/1/1 3//1\nf -3//1 -1//1 \\\n -2//1\n';
const formatFacet = (corners) =>
  `facet normal 0 0 1\nouter loop\n${corners.map((corner) => `vertex ${corner}\n`).join('')}endloop\nendfacet\n`;
const STL = `solid plate\n${formatFacet(['0 0 0', '4 0 0', '0 2 0'])}${formatFacet(['4.0E+00 0 0', '4 2 0', '0 2 0']).toUpperCase()}endsolid\n`;

function encodeBinaryStl(triangles) {
  const bytes = Buffer.alloc(84 + (50 * triangles.length) / 9);
  bytes.write('solid, although it is binary');
  bytes.writeUInt32LE(triangles.length / 9, 80);
  triangles.forEach((value, index) => bytes.writeFloatLE(value, 96 + 50 * Math.floor(index / 9) + 4 * (index % 9)));
  return bytes;
}

const INPUT = '<input semantic="VERTEX" source="#v" offset="0"/>';
function formatCollada({
  asset = '',
  blocks = `<triangles count="2">${INPUT}<p>0 1 2 1 3 2</p></triangles>`,
  nodes = '<node><instance_geometry url="#g"/></node>',
  library = '',
} = {}) {
  const formatSource = (id, numbers) =>
    `<source id="${id}"><float_array id="${id}a">${numbers}</float_array><technique_common><accessor source="#${id}a" stride="3"/></technique_common></source>`;
  return `<?xml version="1.0"?>\n<COLLADA><asset>${asset}</asset>\n<library_geometries><geometry id="g"><mesh>
${formatSource('p', '0 0 0 4 0 0 0 2 0 4 2 0')}${formatSource('n', '0 0 1 -0 0 1 0 0 -1')}
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>\n${blocks}</mesh></geometry></library_geometries>
<library_nodes>${library}</library_nodes><library_visual_scenes><visual_scene id="s">${nodes}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>\n`;
}

const computeArea = ({ triangles: t }) =>
  Array.from({ length: t.length / 9 }, (_, i) => 9 * i).reduce(
    (sum, i) =>
      sum + Math.abs((t[i + 3] - t[i]) * (t[i + 7] - t[i + 1]) - (t[i + 6] - t[i]) * (t[i + 4] - t[i + 1])) / 2,
    0,
  );
const matchNumbers = (numbers) => numbers.map((value) => expect.closeTo(value, 9));

describe.each([
  ['a.obj', OBJ],
  ['a.STL', STL],
  ['a.dae', formatCollada()],
])('%s', (file, text) => {
  test.each(TEXT_ENCODINGS)('parses identically when encoded as %s, detected by name or by content', (_, encode) => {
    for (const options of [{ file }, {}]) {
      expect(parseMesh(encode(text), options)).toEqual({ triangles: Float64Array.from(TRIANGLES), centre: [2, 1, 0] });
    }
  });

  test('returns or throws a RoadspanError for mutated input', () =>
    expectMutationSafety([text], (bytes) => parseMesh(bytes, { file })));
});

test('detects binary STL by its size', () => {
  expect([...parseMesh(encodeBinaryStl(TRIANGLES)).triangles]).toEqual(TRIANGLES);
  expectMutationSafety([encodeBinaryStl(TRIANGLES)], (bytes) => parseMesh(bytes, { file: 'a.stl' }));
});

test('an OBJ face may begin with "fo"', () => expect(parseMesh(OBJ.replace('f 1', 'fo 1'))).toEqual(parseMesh(OBJ)));

test('a concave face keeps its notch', () => {
  const corners = ['0 0', '3 0', '3 3', '2 3', '2 1', '1 1', '1 3', '0 3'];
  expect(computeArea(parseMesh(`${corners.map((corner) => `v ${corner} 0\n`).join('')}f 1 2 3 4 5 6 7 8`))).toBe(7);
});

describe('COLLADA', () => {
  test.each([
    `<polylist count="1">${INPUT}<vcount>4</vcount><p>0 1 3 2</p></polylist>`,
    `<polygons>${INPUT}<p>0 1 3 2</p></polygons>`,
    `<tristrips>${INPUT}<p>0 1 2 3</p></tristrips>`,
    `<trifans>${INPUT}<input semantic="TEXCOORD" source="#t" offset="1"/><p>0 9 1 9 3 9 2 9</p></trifans>`,
  ])('reads %s', (blocks) => expect(computeArea(parseMesh(formatCollada({ blocks })))).toBe(8));

  test('applies nested transforms, then the unit and the up axis', () => {
    const library = '<node id="n"><rotate>0 0 1 90</rotate><scale>2 1 1</scale><instance_geometry url="#g"/></node>';
    const nodes =
      '<node><matrix>1 0 0 10 0 1 0 20 0 0 1 30 0 0 0 1</matrix><node><translate>0 0 2</translate><instance_node url="#n"/></node></node>';
    const computeCenter = (asset) => parseMesh(formatCollada({ library, nodes, asset })).centre;
    expect(computeCenter('')).toEqual(matchNumbers([9, 24, 32]));
    expect(computeCenter('<unit meter="0.5"/><up_axis>Z_UP</up_axis>')).toEqual(matchNumbers([4.5, 16, -12]));
    expect(computeCenter('<up_axis>X_UP</up_axis>')).toEqual(matchNumbers([-24, 9, 32]));
  });

  test('the reference point counts each pair of position and normal once per block, including lines', () => {
    const faces = `<triangles>${INPUT}<input semantic="NORMAL" source="#n" offset="1"/><p>0 0 1 0 2 0 1 2 3 0 2 1</p></triangles>`;
    const { centre, triangles } = parseMesh(formatCollada({ blocks: `${faces}<lines>${INPUT}<p>1 3 3 1</p></lines>` }));
    expect(centre).toEqual(matchNumbers([20 / 7, 6 / 7, 0]));
    expect(triangles.length).toBe(18);
  });
});

const doubling = Array.from(
  { length: 40 },
  (_, i) => `<node id="n${i}">${`<instance_node url="#n${i + 1}"/>`.repeat(2)}</node>`,
);
test.each([
  ['a.obj', '', /^a.obj: the file is empty/],
  ['a.obj', 'v 0 0 0\n', /^a.obj: the mesh is empty/],
  ['a.obj', OBJ.replace('4e0', 'NaN'), /^a.obj:4: .*"NaN"/],
  ['a.obj', OBJ.replace('3//1', '5//1'), /^a.obj:9: there is no vertex "5"/],
  ['a.obj', OBJ.replace('f 1', 'ff 1'), /^a.obj:9: .*not a statement/],
  ['a.stl', 'solid a\nendsolid a\n', /^a.stl: the mesh is empty/],
  ['a.stl', STL.replace('4 0 0', 'nan 0 0'), /^a.stl:5: .*"nan"/],
  ['a.stl', STL.replace('endsolid', ''), /^a.stl: the file is truncated/],
  ['a.stl', encodeBinaryStl([]), /^a.stl: the mesh is empty/],
  ['a.stl', encodeBinaryStl(TRIANGLES.with(4, NaN)), /^a.stl: .*NaN/],
  ['a.stl', encodeBinaryStl(TRIANGLES).subarray(0, 150), /^a.stl: .*184 bytes, not 150/],
  ['a.dae', formatCollada({ nodes: '' }), /^a.dae: the mesh is empty/],
  ['a.dae', formatCollada().replace('4 2 0', '4 NaN 0'), /^a.dae:4: .*NaN/],
  ['a.dae', formatCollada().replace('1 3 2', '1 4 2'), /^a.dae:6: .*index 4/],
  ['a.dae', formatCollada().replace(' 1 3 2', ''), /1 of its 2 faces/],
  ['a.dae', formatCollada().slice(0, -30), /not well-formed/],
  [
    'a.dae',
    formatCollada({ nodes: '<node><instance_controller url="#c"/></node>' }),
    /<instance_controller> is not read/,
  ],
  ['a.dae', formatCollada({ nodes: '<node id="n"><instance_node url="#n"/></node>' }), /levels of nodes within nodes/],
  [
    'a.dae',
    formatCollada({ nodes: '<instance_node url="#n0"/>', library: `${doubling.join('')}<node id="n40"/>` }),
    /over the limit/,
  ],
  ['a.dae', formatCollada({ nodes: '<node>'.repeat(100) }), /levels of nesting/],
  [
    'a.dae',
    formatCollada({ asset: '&e;' }).replace('<COLLADA>', '<!DOCTYPE COLLADA [<!ENTITY e "text">]><COLLADA>'),
    /entity/,
  ],
  ['a.ply', 'ply\nformat ascii 1.0\n', /not a kind of mesh/],
])('rejects invalid %s, case %#', (file, content, message) => {
  expect(captureError(() => parseMesh(content, { file })).message).toMatch(message);
});

describe('problems', () => {
  const meshes = {
    'r.obj': formatObj(createBoxMesh([10, 10, 10], [12, 14, 16])),
    'w.obj': formatObj([...TRIANGLES, ...TRIANGLES]),
  };
  const parseProblem = (input) => parseMeshProblem(input, { file: 'p.cfg', readFile: (name) => meshes[name] ?? '' });
  const PLANAR =
    '[problem]\nrobot = r.obj\nworld=w.obj # a plate\nstart.x = 1\nstart.y = -3\nstart.theta = 1.5\ngoal.x = 9\ngoal.y = 1\n';
  const SPATIAL = `${PLANAR}start.z = 2\ngoal.z = 0\nstart.axis.z = 5\n\n[planner]\nrrt=\nstart.x = 7\n`;

  test.each(TEXT_ENCODINGS)('parses a 3-D problem encoded as %s', (_, encode) => {
    const world = parseProblem(encode(SPATIAL));
    expect(world.bounds).toEqual({ minX: 0, minY: -3, minZ: 0, maxX: 9, maxY: 2, maxZ: 2 });
    expect(transformPoint([1, 0, 0], world.start)).toEqual(matchNumbers([1 + Math.cos(1.5), Math.sin(1.5) - 3, 2]));
    expect([...world.robot]).toEqual(createBoxMesh([-1, -2, -3], [1, 2, 3]));
    expect([...world.obstacles]).toEqual(TRIANGLES);
  });

  test('a planar problem keeps the height of its robot, and may name a state space', () => {
    expect([...parseProblem(PLANAR).robot]).toEqual(createBoxMesh([-1, -2, 10], [1, 2, 16]));
    expect(parseProblem(PLANAR)).toMatchObject({ planar: true, space: 'se2', start: { x: 1, y: -3, theta: 1.5 } });
    expect(parseProblem(`${PLANAR}statespace = dubins\nturningradius = 3`)).toMatchObject({
      space: 'dubins',
      turningRadius: 3,
    });
    expect(parseProblem(`${PLANAR}control = kinematic_car`)).toMatchObject({
      space: 'reeds-shepp',
      turningRadius: Math.sqrt(3),
    });
    const volume = 'volume.min.x = -5\nvolume.min.y = -5\nvolume.max.x = 5\nvolume.max.y = 5';
    expect(parseProblem(PLANAR + volume).bounds).toEqual({ minX: -5, minY: -5, maxX: 9, maxY: 5 });
  });

  test.each([
    [`${PLANAR}start.z = 1\ngoal.z = 1`, /^p.cfg:6: "start.theta" needs an axis/],
    [`${PLANAR}start.z = 1\nstart.axis.x = 1`, /"goal.z" is missing/],
    [`${PLANAR}goal.thta = 1`, /^p.cfg:9: .*did you mean "goal.theta"/],
    [`${PLANAR}turning_radius = 2`, /^p.cfg:9: .*did you mean "turningradius"/],
    [`${PLANAR}start.axis.x = 1`, /^p.cfg:6: "start.theta" turns about another axis/],
    [`${PLANAR}goal.y = 2`, /^p.cfg:9: .*on line 8/],
    [`${PLANAR}volume.min.x = 2`, /"volume.min.y" is missing/],
    [`${PLANAR}control = blimp`, /"control" cannot be "blimp"/],
    [`${PLANAR}turningradius = 0`, /^p.cfg:9: "turningradius" must be/],
    [PLANAR.replace('9', 'nan'), /^p.cfg:7: "goal.x" must be a number/],
    [PLANAR.replace('w.obj', 'x.obj'), /^x.obj: the file is empty/],
  ])('rejects invalid input, case %#', (text, message) =>
    expect(captureError(() => parseProblem(text)).message).toMatch(message),
  );

  test('returns or throws a RoadspanError for mutated input', () =>
    expectMutationSafety([SPATIAL, PLANAR], parseProblem));
});

describe('paths', () => {
  const poses = [
    { x: 1, y: 2, z: 3, qx: 0, qy: 0, qz: 0, qw: 1 },
    { x: 1 / 3, y: -2e-9, z: 0, qx: Math.sin(1), qy: 0, qz: 0, qw: Math.cos(1) },
  ];
  const forms = [
    toOmplPath(poses),
    `x,y,z,qx,qy,qz,qw\n${toOmplPath(poses).replaceAll(' ', ',')}`,
    `${JSON.stringify(poses.map(Object.values))}\n`,
    `{"status":"timeout","poses":[]}\n${JSON.stringify({ poses })}\n`,
  ];

  test.each(TEXT_ENCODINGS)('round-trip exactly when encoded as %s', (_, encode) => {
    for (const form of forms) expect(parseSe3Paths(encode(form))).toEqual([poses]);
  });

  test('queries default to the identity rotation, and reject an unsupported rotation column', () => {
    const positionColumns = 'start_x,start_y,start_z,goal_x,goal_y,goal_z';
    expect(parseSe3Queries(`${positionColumns}\n1,2,3,1,2,3`)).toEqual([{ start: poses[0], goal: poses[0] }]);
    expect(captureError(() => parseSe3Queries(`${positionColumns},roll0\n1,2,3,1,2,3,1`)).message).toMatch(
      /looks like a rotation/,
    );
  });

  test('have w last, and are rejected if they are not SE(3) poses', () => {
    expect(forms[0].split('\n')[0]).toBe('1 2 3 0 0 0 1');
    expect(captureError(() => parseSe3Paths('1 2 0.5\n', { file: 'a.path' })).message).toMatch(
      /^a.path:1: this is a planar path/,
    );
    expect(captureError(() => parseSe3Paths(`${forms[0]}1 2 3 1 0 0 3.14\n`)).message).toMatch(
      /^line 3: .*unit quaternion/,
    );
    expectMutationSafety(forms, (bytes) => parseSe3Paths(bytes));
  });
});
