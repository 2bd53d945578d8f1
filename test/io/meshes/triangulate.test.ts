// Faces of more than three corners keep their whole area, or are rejected.
import { expect, it } from 'vitest';
import { parseMesh } from '../../../src/mesh.js';

/** `corners` is "x y z, x y z, …". */
function parseFace(corners: string) {
  const vertices = corners.split(', ').map((corner) => `v ${corner}\n`);
  return parseMesh(`${vertices.join('')}f ${vertices.map((_, index) => index + 1).join(' ')}\n`, { file: 'a.obj' });
}

function computeArea(triangles: Float64Array): number {
  let area = 0;
  for (let offset = 0; offset < triangles.length; offset += 9) {
    const [a, b, c] = [0, 3, 6].map((from) =>
      Math.hypot(
        ...[0, 1, 2].map((axis) => triangles[offset + from + axis] - triangles[offset + ((from + 3) % 9) + axis]),
      ),
    );
    area += Math.sqrt(Math.max(0, (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c))) / 4;
  }
  return area;
}

it.each([
  ['a bow tie', '0 0 0, 4 4 0, 4 0 0, 0 2 0', 5],
  ['a vertical bow tie whose lobes cancel', '0 0 0, 0 2 2, 0 2 0, 0 0 2', 5],
  ['the same with noise', '0 0 0, 0.001 2 2, 0 2 0, 0 0 2', 5],
  ['a pentagram', '0 10 0, 6 -8 0, -9 3 0, 9 3 0, -6 -8 0', 6],
  ['a spiral whose fan triangles all face one way', '0 0 0, 4 0 0, 0 4 0, -4 0 0, 0 -4 0, 5 1 0, 1 2 0', 8],
])('rejects %s, and names the face', (_, corners, line) => {
  expect(() => parseFace(corners)).toThrow(new RegExp(`a.obj:${line}: the face \\(0, .* intersects itself`));
});

it.each([
  ['a concave quadrilateral', '0 0 0, 2 1 0, 4 0 0, 2 3 0', 4],
  ['a thin U', '0 0 0, 40 0 0, 40 40 0, 39 40 0, 39 1 0, 1 1 0, 1 40 0, 0 40 0', 118],
  ['a face with a bridged hole', '0 0 0, 4 0 0, 4 4 0, 0 4 0, 0 0 0, 1 1 0, 1 3 0, 3 3 0, 3 1 0, 1 1 0', 12],
  ['a warped quadrilateral', '0 0 0, 1 0 1, 1 1 0, 0 1 1', Math.sqrt(3)],
])('keeps the area of %s', (_, corners, area) => {
  expect(computeArea(parseFace(corners).triangles)).toBeCloseTo(area, 6);
});
