// A rigid robot among obstacles, both made of triangles.
import { validateTurningRadius } from '../../core/curves.js';
import { describeValue, RoadspanError } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import {
  validateCoordinate,
  validateBoolean,
  isRecord,
  createEnumValidator,
  createValidator,
} from '../../core/options.js';
import type { Bounds, PoseInput } from '../../geometry/pose.js';
import { Entry } from '../entry.js';
import { readBounds, readPose, type PoseSpec } from '../spec.js';
import { toPose3, type Pose3, type Pose3Input } from './pose3.js';
import { deduplicateTriangles, hasArea, type Bounds3, type Triangles } from './triangles.js';

export const PLANAR_MESH_SPACES = ['se2', 'dubins', 'reeds-shepp'] as const;
export type PlanarMeshSpaceName = (typeof PLANAR_MESH_SPACES)[number];

interface Meshes {
  readonly kind: 'meshes';
  readonly obstacles: Triangles;
  /** In the robot's own frame, whose origin is the reference point. */
  readonly robot: Triangles;
}

/** The robot moves and turns freely. */
export interface SpatialMeshWorld extends Meshes {
  readonly planar: false;
  /** They hold the reference point. The rest of the robot may reach beyond. */
  readonly bounds: Bounds3;
  readonly start?: Pose3;
  readonly goal?: Pose3;
}

/** The reference point stays at z = 0, and the robot turns about z. */
export interface PlanarMeshWorld extends Meshes {
  readonly planar: true;
  readonly bounds: Bounds;
  readonly start?: PoseInput;
  readonly goal?: PoseInput;
  /** The planner's defaults. */
  readonly space?: PlanarMeshSpaceName;
  readonly turningRadius?: number;
}

export type MeshWorld = SpatialMeshWorld | PlanarMeshWorld;

interface MeshesSpec {
  readonly kind?: 'meshes';
  /** Nine numbers a triangle: x, y and z of each corner. */
  readonly obstacles: ArrayLike<number>;
  readonly robot: ArrayLike<number>;
}

export interface SpatialMeshWorldSpec extends MeshesSpec {
  readonly planar?: false;
  readonly bounds: Bounds3;
  readonly start?: Pose3Input;
  readonly goal?: Pose3Input;
}

export interface PlanarMeshWorldSpec extends MeshesSpec, Pick<PlanarMeshWorld, 'bounds' | 'space' | 'turningRadius'> {
  readonly planar: true;
  readonly start?: PoseSpec;
  readonly goal?: PoseSpec;
}

const KEYS = ['kind', 'planar', 'obstacles', 'robot', 'bounds', 'start', 'goal'];
const validateTriangleArray = createValidator(
  'a list of nine numbers a triangle',
  (value) => (Array.isArray(value) || ArrayBuffer.isView(value)) && (value as number[]).length % 9 === 0,
);

/** Validates and copies `spec`. Duplicate triangles, as for both sides of a face, are removed. */
export function readMeshWorld(spec: SpatialMeshWorldSpec | PlanarMeshWorldSpec): MeshWorld {
  const root = Entry.createRoot(spec, { name: 'the world' });
  const planar = root.get('planar').readOptional((entry) => entry.validate<boolean>(validateBoolean)) ?? false;
  root.validateKeys(planar ? [...KEYS, 'space', 'turningRadius'] : KEYS, '{ obstacles, robot, bounds }');
  root.get('kind').readOptional((kind) => kind.validate(createEnumValidator(['meshes'])));
  const [obstacles, robot] = ['obstacles', 'robot'].map((key) => readTriangles(root.get(key), key));
  if (!hasArea(robot)) root.get('robot').throwInvalid('must hold a triangle that has an area');
  const meshes = { kind: 'meshes', obstacles, robot } as const;
  const readEndpoints = <State>(read: (pose: Entry, name: string) => State): { start?: State; goal?: State } =>
    Object.fromEntries(
      ['start', 'goal'].flatMap((end) => root.get(end).readOptional((endEntry) => [[end, read(endEntry, end)]]) ?? []),
    );
  if (!planar) {
    const bounds = readBounds3(root.get('bounds'));
    return { ...meshes, planar, bounds, ...readEndpoints((pose, name) => toPose3(pose.value, name)) };
  }
  const space = root
    .get('space')
    .readOptional((name) => name.validate<PlanarMeshSpaceName>(createEnumValidator(PLANAR_MESH_SPACES)));
  const turningRadius = root.get('turningRadius').readOptional((radius) => radius.validate(validateTurningRadius));
  const defaults = { ...(space && { space }), ...(turningRadius !== undefined && { turningRadius }) };
  return { ...meshes, planar, bounds: readBounds(root.get('bounds')), ...readEndpoints(readPose), ...defaults };
}

function readTriangles(entry: Entry, name: string): Triangles {
  const numbers = entry.validate<ArrayLike<number>>(validateTriangleArray);
  checkLimit(`triangles in \`${name}\``, numbers.length / 9, LIMITS.triangles);
  for (let index = 0; index < numbers.length; index++) entry.get(index).validate(validateCoordinate);
  return deduplicateTriangles(Float64Array.from(numbers));
}

function readBounds3(bounds: Entry): Bounds3 {
  const sides = ['minX', 'minY', 'minZ', 'maxX', 'maxY', 'maxZ'];
  bounds.validateKeys(sides);
  const values = sides.map((side) => bounds.get(side).validate(validateCoordinate));
  for (let axis = 0; axis < 3; axis++) {
    if (values[axis + 3] < values[axis])
      bounds.get(sides[axis + 3]).throwExpected(`at least ${sides[axis]} (${values[axis]})`);
  }
  const [minX, minY, minZ, maxX, maxY, maxZ] = values;
  return { minX, minY, minZ, maxX, maxY, maxZ };
}

/** Whether the position of the state at `offset` is within the bounds. */
export function isWithinBounds(
  { minX, minY, minZ, maxX, maxY, maxZ }: Bounds3,
  state: Float64Array,
  offset: number,
): boolean {
  const x = state[offset];
  const y = state[offset + 1];
  const z = state[offset + 2];
  return x >= minX && x <= maxX && y >= minY && y <= maxY && z >= minZ && z <= maxZ;
}

export function checkMeshWorld(world: unknown): asserts world is MeshWorld {
  if (isRecord(world) && world.kind === 'meshes') return;
  const actual = world instanceof Promise ? 'a promise: await it first' : describeValue(world);
  const message = `the world must be one of meshes, from loadWorld, parseMeshProblem or meshWorld, but is ${actual}`;
  throw new RoadspanError('invalid-argument', message);
}
