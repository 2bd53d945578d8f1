// STL meshes, as text and as binary.
import { describeValue } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { decodeText, createFileError, iterateLines, peekText, type FileInput } from '../text/text.js';
import { MeshBuilder, readVector, type Corner, type Mesh, type Vector } from './mesh-builder.js';

const HEADER_BYTES = 84;
const FACET_BYTES = 50;

/** Checks only the size, since the header of many binary files also begins with "solid". */
export function isBinaryStl(input: FileInput): input is Uint8Array {
  return typeof input !== 'string' && input.length >= HEADER_BYTES && input.length === getDeclaredSize(input);
}

export function parseStl(input: FileInput, file?: string): Mesh {
  const start = peekText(input);
  const isText =
    typeof input === 'string' || (!isBinaryStl(input) && !start.includes('\0') && /\b(solid|facet)\b/i.test(start));
  return isText ? parseText(decodeText(input, file), file) : parseBinary(input as Uint8Array, file);
}

function getDeclaredSize(bytes: Uint8Array): number {
  return HEADER_BYTES + FACET_BYTES * new DataView(bytes.buffer, bytes.byteOffset).getUint32(HEADER_BYTES - 4, true);
}

function parseBinary(bytes: Uint8Array, file: string | undefined): Mesh {
  const size = bytes.length < HEADER_BYTES ? HEADER_BYTES : getDeclaredSize(bytes);
  // Some writers pad the end, but a whole facet more means that the count is wrong.
  if (bytes.length < size || bytes.length >= size + FACET_BYTES) {
    throw createFileError(`this is not text STL, and as binary STL it should have ${size} bytes, not ${bytes.length}`, {
      file,
    });
  }
  checkLimit('triangles', (size - HEADER_BYTES) / FACET_BYTES, LIMITS.triangles, { file });
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const readBinaryVector = (byteOffset: number): Vector => [
    view.getFloat32(byteOffset, true),
    view.getFloat32(byteOffset + 4, true),
    view.getFloat32(byteOffset + 8, true),
  ];
  const mesh = new MeshBuilder(file);
  for (let byteOffset = HEADER_BYTES; byteOffset < size; byteOffset += FACET_BYTES) {
    const normal = readBinaryVector(byteOffset);
    mesh.addFace([12, 24, 36].map((offset) => ({ position: readBinaryVector(byteOffset + offset), normal })));
  }
  return mesh.buildMesh();
}

function parseText(text: string, file: string | undefined): Mesh {
  const mesh = new MeshBuilder(file);
  let facet: { normal?: Vector; corners: Corner[]; line: number } | undefined;
  let ended = true;
  for (const { text: content, line } of iterateLines(text)) {
    const source = { file, line };
    const tokens = content.split(/\s+/, 6);
    const keyword = tokens[0].toLowerCase();
    if (facet === undefined && (keyword === 'solid' || keyword === 'endsolid')) {
      mesh.beginBlock();
      ended = keyword === 'endsolid';
    } else if (facet === undefined && keyword === 'facet' && tokens.length <= 5) {
      facet = { normal: tokens.length > 2 ? readVector(tokens, 2, 'normal', source) : undefined, corners: [], line };
    } else if (facet !== undefined && keyword === 'vertex' && tokens.length <= 4) {
      facet.corners.push({ position: readVector(tokens, 1, 'corner', source), normal: facet.normal });
      checkLimit('corners of one face', facet.corners.length, LIMITS.faceCorners, source);
    } else if (facet !== undefined && keyword === 'endfacet') {
      if (facet.corners.length < 3)
        throw createFileError(`a facet needs 3 corners, not ${facet.corners.length}`, source);
      mesh.addFace(facet.corners, facet.line);
      facet = undefined;
    } else if (!/^(outer\s+loop|endloop|color\s.*|#.*)$/i.test(content)) {
      throw createFileError(`${describeValue(content)} is unexpected here in an STL file`, source);
    }
  }
  // A truncated file would lose obstacles and allow colliding paths.
  if (facet !== undefined || !ended)
    throw createFileError('the file is truncated: it ends before "endsolid"', { file });
  return mesh.buildMesh();
}
