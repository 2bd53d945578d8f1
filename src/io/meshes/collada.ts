// Parses a COLLADA scene into one mesh, rotated to y-up as in OMPL.app.
import { mat4, vec3 } from 'gl-matrix';
import { describeValue } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { toNumber } from '../text/numbers.js';
import { decodeText, type FileInput } from '../text/text.js';
import { ColladaDocument } from './collada-document.js';
import { BLOCK_NAMES, iterateFaces } from './collada-faces.js';
import { MeshBuilder, type Corner, type Mesh, type Vector } from './mesh-builder.js';
import { findChild, findChildren, readXml, type XmlElement } from './xml.js';

/** The rotation to y-up for each `up_axis`, as a column-major matrix. */
const UP_AXES = new Map([
  ['Y_UP', [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]],
  ['Z_UP', [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1]],
  ['X_UP', [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]],
]);
const TRANSFORM_SIZES = new Map(Object.entries({ matrix: 16, translate: 3, rotate: 4, scale: 3 }));
/** Ignoring these elements would drop or misplace obstacles. */
const UNSUPPORTED = ['lookat', 'skew', 'instance_controller'];

export function parseCollada(input: FileInput, file?: string): Mesh {
  const root = readXml(decodeText(input, file).trimEnd(), file);
  const document = new ColladaDocument(root, file);
  if (root.name !== 'COLLADA') document.fail(root, `the root element must be COLLADA, not ${describeValue(root.name)}`);
  const mesh = new MeshBuilder(file);
  const geometries = new Map<XmlElement, { faces: Corner[][]; line: number }[]>();

  /** Each geometry is parsed once and cached, so a further instance costs only its faces. */
  function addGeometry(geometry: XmlElement, transform: mat4): void {
    const transformPoint = (position: Vector): Vector =>
      vec3.transformMat4([0, 0, 0], position, transform) as unknown as Vector;
    const cached = geometries.get(geometry);
    for (const { faces, line } of cached ?? []) {
      mesh.beginBlock(transformPoint);
      for (const face of faces) mesh.addFace(face, line);
    }
    if (cached !== undefined) return;
    const shape = geometry.children.find(({ name }) => name !== 'asset' && name !== 'extra');
    if (shape !== undefined && shape.name !== 'mesh' && shape.name !== 'spline') document.rejectElement(shape);
    const blocks = (shape?.children ?? []).filter(({ name }) => BLOCK_NAMES.includes(name));
    const parsedBlocks = blocks.map((block) => {
      const faces: Corner[][] = [];
      mesh.beginBlock(transformPoint);
      for (const face of iterateFaces(document, block)) {
        mesh.addFace(face, block.line);
        faces.push(face);
      }
      return { faces, line: block.line };
    });
    geometries.set(
      geometry,
      parsedBlocks.filter(({ faces }) => faces.length > 0),
    );
  }

  function addNode(node: XmlElement, parentTransform: mat4, depth: number): void {
    checkLimit('levels of nodes within nodes', depth, LIMITS.nesting, { file, line: node.line });
    // Nested node instances can grow exponentially without any faces, so they count against the limit.
    mesh.countWork(node.children.length, node.line);
    const transform = Float64Array.from(parentTransform);
    for (const child of node.children) if (TRANSFORM_SIZES.has(child.name)) applyTransform(document, child, transform);
    for (const child of node.children) {
      if (child.name === 'node') addNode(child, transform, depth + 1);
      else if (child.name === 'instance_node')
        addNode(document.resolveReference(child, 'url', 'node'), transform, depth + 1);
      else if (child.name === 'instance_geometry')
        addGeometry(document.resolveReference(child, 'url', 'geometry'), transform);
      else if (UNSUPPORTED.includes(child.name)) document.rejectElement(child);
    }
  }

  addNode(findScene(document), computeRootTransform(document), 1);
  return mesh.buildMesh();
}

function findScene(document: ColladaDocument): XmlElement {
  const { root } = document;
  const instance = findChild(findChild(root, 'scene'), 'instance_visual_scene');
  if (instance !== undefined) return document.resolveReference(instance, 'url', 'visual_scene');
  const [first] = findChildren(findChild(root, 'library_visual_scenes'), 'visual_scene');
  return first ?? document.fail(root, 'the mesh is empty: the file has no <visual_scene>');
}

/** Returns the transform from the file's unit and up axis to meters with y up. */
function computeRootTransform(document: ColladaDocument): mat4 {
  const asset = findChild(document.root, 'asset');
  const up = findChild(asset, 'up_axis');
  const unit = findChild(asset, 'unit');
  const axes = UP_AXES.get(up?.text.trim().toUpperCase() ?? 'Y_UP');
  if (axes === undefined) document.fail(up!, `<up_axis> must be X_UP, Y_UP or Z_UP, not ${describeValue(up!.text)}`);
  const scale = toNumber(unit?.attributes.meter?.trim() ?? '1') ?? 0;
  if (scale <= 0)
    document.fail(unit!, `"meter" must be a number above 0, not ${describeValue(unit!.attributes.meter)}`);
  return mat4.scale(new Float64Array(16), axes, [scale, scale, scale]);
}

function applyTransform(document: ColladaDocument, element: XmlElement, transform: mat4): void {
  const { name } = element;
  const numbers = document.readNumbers(element);
  if (numbers.length !== TRANSFORM_SIZES.get(name) || numbers.some(Number.isNaN)) {
    document.fail(element, `<${name}> must hold ${TRANSFORM_SIZES.get(name)} finite numbers`);
  }
  if (name === 'matrix') mat4.multiply(transform, transform, mat4.transpose(new Float64Array(16), numbers));
  else if (name === 'translate') mat4.translate(transform, transform, numbers);
  else if (name === 'scale') mat4.scale(transform, transform, numbers);
  else mat4.rotate(transform, transform, (numbers[3] * Math.PI) / 180, numbers);
}
