// Wavefront OBJ meshes.
import { describeValue, RoadspanError, type ErrorSource } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { decodeText, createFileError, iterateLines, type FileInput, type Line } from '../text/text.js';
import { MeshBuilder, readVector, type Corner, type Mesh, type Vector } from './mesh-builder.js';

const BLOCK_KEYWORDS = ['o', 'g', 'usemtl'];
/** Numeric statements that define no polygon. Any other may be a corrupt face, and ignoring it would leave a hole. */
const IGNORED_KEYWORDS = /^(vt|vp|vc|vw|p|s|mg|deg|step|curv2?|trim|hole|scrv|sp|con|k[ads])$/;

export function parseObj(input: FileInput, file?: string): Mesh {
  const mesh = new MeshBuilder(file);
  const positions: Vector[] = [];
  const normals: Vector[] = [];
  for (const { text, line } of iterateStatements(decodeText(input, file))) {
    const source = { file, line };
    const [first, ...tokens] = text.split(/\s+/, LIMITS.faceCorners + 2);
    // `fo` is the obsolete keyword for a face.
    const keyword = first.toLowerCase().replace(/^fo$/, 'f');
    if (keyword === 'v' || keyword === 'vn') {
      const list = keyword === 'v' ? positions : normals;
      list.push(readVector(tokens, 0, keyword === 'v' ? 'corner' : 'normal', source));
      checkLimit('vertices', list.length, 3 * LIMITS.triangles, source);
    } else if (keyword === 'f' || keyword === 'l') {
      if (keyword === 'f' && tokens.length < 3)
        throw createFileError(`a face needs 3 corners, not ${tokens.length}`, source);
      const corners = tokens.map((token): Corner => {
        const [position, , normal] = token.split('/', 3);
        return {
          position: resolveIndex(positions, position, 'vertex', source),
          normal: normal ? resolveIndex(normals, normal, 'normal', source) : undefined,
        };
      });
      if (keyword === 'f') mesh.addFace(corners, line);
      else for (const corner of corners) mesh.addFace([corner], line);
    } else if (BLOCK_KEYWORDS.includes(keyword)) {
      mesh.beginBlock();
    } else if (keyword === 'surf') {
      throw new RoadspanError('unsupported-format', 'free-form surfaces are not read; export them as polygons', source);
    } else if (
      !/^[a-z]\w*$/.test(keyword) ||
      (!IGNORED_KEYWORDS.test(keyword) && /^\S+(\s+[-+.\d/e]+){2,}$/i.test(text.slice(0, 200)))
    ) {
      throw createFileError(`${describeValue(text)} is not a statement of an OBJ file`, source);
    }
  }
  return mesh.buildMesh();
}

/** Lines without their comments. A backslash at the end joins a line to the next. */
function* iterateStatements(content: string): Generator<Line, void> {
  let pending = '';
  let lastLine = 0;
  for (const { text, line } of iterateLines(content)) {
    const code = text.split('#', 1)[0].trimEnd();
    lastLine = line;
    if (code.endsWith('\\')) {
      pending += `${code.slice(0, -1)} `;
      continue;
    }
    const statement = (pending + code).trim();
    pending = '';
    if (statement !== '') yield { text: statement, line };
  }
  if (pending.trim() !== '') yield { text: pending.trim(), line: lastLine };
}

/** OBJ indices are 1-based; negative ones count from the end. */
function resolveIndex(list: readonly Vector[], token: string, label: string, source: ErrorSource): Vector {
  const number = /^[+-]?\d+$/.test(token) ? Number(token) : 0;
  const found = number === 0 ? undefined : list.at(number > 0 ? number - 1 : number);
  if (found !== undefined) return found;
  throw createFileError(`there is no ${label} ${describeValue(token)} among the ${list.length} so far`, source);
}
