// The faces and lines of one block of a COLLADA mesh.
import { LIMITS } from '../../core/limits.js';
import type { ColladaDocument } from './collada-document.js';
import type { Corner, Vector } from './mesh-builder.js';
import { findChild, findChildren, type XmlElement } from './xml.js';

export const BLOCK_NAMES = ['triangles', 'polylist', 'polygons', 'tristrips', 'trifans', 'lines', 'linestrips'];

/** Reads a corner's vector. The corner's entries in `indices` begin at `start`. */
type Channel = (indices: Float64Array, start: number) => Vector;

export function* iterateFaces(document: ColladaDocument, block: XmlElement): Generator<Corner[], void> {
  const polygonWithHoles = findChild(block, 'ph');
  if (polygonWithHoles !== undefined) document.rejectElement(polygonWithHoles);
  const { stride, position, normal } = readChannels(document, block);
  let faceCount = 0;
  for (const list of findChildren(block, 'p')) {
    const indices = document.readNumbers(list);
    for (const face of iterateFaceIndices(document, block, indices.length / stride)) {
      faceCount++;
      yield face.map((corner) => ({
        position: position(indices, corner * stride),
        normal: normal?.(indices, corner * stride),
      }));
    }
  }
  const declaredCount = document.readInteger(block, 'count', faceCount);
  if (faceCount < declaredCount && block.name !== 'lines')
    document.fail(block, `<${block.name}> has ${faceCount} of its ${declaredCount} faces`);
}

/** Yields the corner indices of each face in a list of `count` corners. */
function* iterateFaceIndices(document: ColladaDocument, block: XmlElement, count: number): Generator<number[], void> {
  const createRange = (first: number, length: number): number[] => {
    if (!(Number.isInteger(length) && length >= 0 && first + length <= count)) {
      document.fail(block, `the indexes of <${block.name}> do not make whole faces`);
    }
    // One corner over the limit is enough for the face to be rejected.
    return Array.from({ length: Math.min(length, LIMITS.faceCorners + 1) }, (_, corner) => first + corner);
  };
  const { name } = block;
  if (name === 'polygons') {
    yield createRange(0, count);
  } else if (name === 'polylist') {
    let first = 0;
    for (const size of document.readNumbers(
      findChild(block, 'vcount') ?? document.fail(block, '<polylist> has no <vcount>'),
    )) {
      yield createRange(first, size);
      first += size;
    }
    if (first < count) document.fail(block, '<polylist> has more indexes than its <vcount> uses');
  } else if (name === 'tristrips' || name === 'trifans') {
    for (let first = 0; first + 2 < count; first++)
      yield [name === 'trifans' ? 0 : first, ...createRange(first + 1, 2)];
  } else {
    const size = name === 'triangles' ? 3 : name === 'lines' ? 2 : 1;
    for (let first = 0; first < count; first += size) yield createRange(first, size);
  }
}

function readChannels(
  document: ColladaDocument,
  block: XmlElement,
): { stride: number; position: Channel; normal?: Channel } {
  let stride = 1;
  const channels = new Map<string, Channel>();
  for (const input of findChildren(block, 'input')) {
    const offset = document.readInteger(input, 'offset', 0);
    stride = Math.max(stride, offset + 1);
    const isVertex = input.attributes.semantic === 'VERTEX';
    for (const part of isVertex
      ? findChildren(document.resolveReference(input, 'source', 'vertices'), 'input')
      : [input]) {
      const { semantic } = part.attributes;
      if (semantic === 'POSITION' || semantic === 'NORMAL')
        channels.set(semantic, createChannel(document, part, offset, block));
    }
  }
  const position = channels.get('POSITION') ?? document.fail(block, `<${block.name}> has no positions`);
  return { stride, position, normal: channels.get('NORMAL') };
}

function createChannel(document: ColladaDocument, input: XmlElement, offset: number, block: XmlElement): Channel {
  const source = document.resolveReference(input, 'source', 'source');
  const accessor =
    findChild(findChild(source, 'technique_common'), 'accessor') ?? document.fail(source, '<source> has no <accessor>');
  const array = document.resolveReference(accessor, 'source', 'float_array');
  const numbers = document.readNumbers(array);
  const first = document.readInteger(accessor, 'offset', 0);
  const stride = document.readInteger(accessor, 'stride', 3);
  if (stride < 3) document.fail(accessor, `a point needs 3 numbers, but the stride is ${stride}`);
  const mustBeFinite = input.attributes.semantic === 'POSITION';
  return (indices, corner) => {
    const index = indices[corner + offset];
    const start = first + stride * index;
    if (!(Number.isInteger(index) && index >= 0 && start + 3 <= numbers.length)) {
      document.fail(block, `<${block.name}> has the index ${index}, which its source does not hold`);
    }
    if (mustBeFinite && Number.isNaN(numbers[start] + numbers[start + 1] + numbers[start + 2])) {
      document.fail(array, `position ${index} holds NaN, or a word that is not a finite number`);
    }
    return [numbers[start], numbers[start + 1], numbers[start + 2]];
  };
}
