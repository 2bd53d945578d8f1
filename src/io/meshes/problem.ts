// OMPL.app problems: a .cfg file that names two meshes, a start, a goal and a volume.
import { describeValue, RoadspanError, type ReadOptions } from '../../core/errors.js';
import { validateTurningRadius } from '../../core/curves.js';
import { wrapAngle, type Pose } from '../../geometry/pose.js';
import { Entry } from '../../world/entry.js';
import type { MeshWorld, PlanarMeshSpaceName, PlanarMeshWorld } from '../../world/mesh/mesh-world.js';
import type { Pose3 } from '../../world/mesh/pose3.js';
import {
  computePointBounds,
  deduplicateTriangles,
  norm3,
  type Bounds3,
  type Triangles,
} from '../../world/mesh/triangles.js';
import { readReferencedFile } from '../text/referenced-file.js';
import { createFileError, type FileInput } from '../text/text.js';
import { warnOfDegrees } from '../text/units.js';
import type { Mesh } from './mesh-builder.js';
import { parseMesh } from './parse-mesh.js';
import { ProblemSettings } from './problem-settings.js';

export interface MeshProblemOptions extends ReadOptions {
  /** Returns the content of the mesh file `name`, as written in the problem file. */
  readonly readFile: (name: string) => FileInput;
}

/** Symmetric Dubins has no state space of its own here. It maps to `dubins`, whose paths are a subset. */
const SPACES = new Map<string, PlanarMeshSpaceName>([
  ['se2', 'se2'],
  ['dubins', 'dubins'],
  ['dubinssymmetric', 'dubins'],
  ['reedsshepp', 'reeds-shepp'],
]);
/** OMPL.app's cars have a wheelbase of 1, steer by up to 30°, and can reverse. */
const CARS = ['kinematic_car', 'dynamic_car'];
const CAR_RADIUS = Math.sqrt(3);

export function readMeshProblem(input: FileInput, options: MeshProblemOptions): MeshWorld {
  const { file, readFile } = options;
  const settings = new ProblemSettings(input, file);
  const planar = !settings.hasKey('start.z') && !settings.hasKey('goal.z');
  for (const key of ['start.theta', 'goal.theta']) {
    warnOfDegrees(options, `"${key}"`, settings.getNumber(key, 0), settings.getLocation(key).line);
  }
  const readMesh = (key: string): Mesh => {
    const name = settings.getText(key);
    let content: FileInput;
    try {
      content = readReferencedFile(name, readFile, options, settings.getLocation(key).line);
    } catch (cause) {
      const isRoadspanError = cause instanceof RoadspanError;
      const message = `the ${key} mesh cannot be read: ${isRoadspanError ? cause.message : describeValue(name)}`;
      throw new RoadspanError(isRoadspanError ? cause.code : 'file-not-found', message, {
        ...settings.getLocation(key),
        cause,
      });
    }
    return parseMesh(content, { file: name });
  };
  const readMeshes = (): Pick<MeshWorld, 'kind' | 'obstacles' | 'robot'> => {
    const { triangles, centre } = readMesh('robot');
    const robot = triangles.map((value, index) => (planar && index % 3 === 2 ? value : value - centre[index % 3]));
    return {
      kind: 'meshes',
      obstacles: deduplicateTriangles(readMesh('world').triangles),
      robot: deduplicateTriangles(robot),
    };
  };

  if (planar) {
    const [start, goal] = ['start', 'goal'].map((endpoint) => readPlanarPose(settings, endpoint));
    const steering = readSteering(settings);
    const meshes = readMeshes();
    const endpoints = [start.x, start.y, 0, goal.x, goal.y, 0];
    const { minX, minY, maxX, maxY } = readVolume(settings, ['x', 'y'], meshes.obstacles, endpoints);
    if (minX === maxX || minY === maxY) throw createFileError('the volume has no area', { file });
    return { ...meshes, planar, bounds: { minX, minY, maxX, maxY }, start, goal, ...steering };
  }
  if (settings.hasKey('control'))
    throw createUnsupportedError(settings, 'control', 'a 3-D robot moves freely, so leave it out');
  const [start, goal] = ['start', 'goal'].map((endpoint) => readSpatialPose(settings, endpoint));
  const meshes = readMeshes();
  const endpoints = [start.x, start.y, start.z, goal.x, goal.y, goal.z];
  return { ...meshes, planar, bounds: readVolume(settings, ['x', 'y', 'z'], meshes.obstacles, endpoints), start, goal };
}

function readPlanarPose(settings: ProblemSettings, endpoint: string): Pose {
  const theta = wrapAngle(settings.getNumber(`${endpoint}.theta`, 0));
  const [ax, ay, az] = ['x', 'y', 'z'].map((axis) => settings.getNumber(`${endpoint}.axis.${axis}`, 0));
  if (theta !== 0 && (ax !== 0 || ay !== 0 || az < 0)) {
    const message = `"${endpoint}.theta" turns about another axis than z, but without "start.z" and "goal.z" the problem is planar`;
    throw createFileError(message, settings.getLocation(`${endpoint}.theta`));
  }
  return { x: settings.getNumber(`${endpoint}.x`), y: settings.getNumber(`${endpoint}.y`), theta };
}

function readSpatialPose(settings: ProblemSettings, endpoint: string): Pose3 {
  const [x, y, z] = ['x', 'y', 'z'].map((axis) => settings.getNumber(`${endpoint}.${axis}`));
  const [ax, ay, az] = ['x', 'y', 'z'].map((axis) => settings.getNumber(`${endpoint}.axis.${axis}`, 0));
  const angle = settings.getNumber(`${endpoint}.theta`, 0);
  if (angle === 0) return { x, y, z, qx: 0, qy: 0, qz: 0, qw: 1 };
  const length = norm3(ax, ay, az);
  if (length < 1e-100) {
    throw createFileError(
      `"${endpoint}.theta" needs an axis; set "${endpoint}.axis.x", y and z`,
      settings.getLocation(`${endpoint}.theta`),
    );
  }
  const scale = Math.sin(angle / 2) / length;
  return { x, y, z, qx: ax * scale, qy: ay * scale, qz: az * scale, qw: Math.cos(angle / 2) };
}

/** Returns the declared volume, or else the obstacles' bounding box, expanded to contain `endpoints`. */
function readVolume(
  settings: ProblemSettings,
  axes: readonly string[],
  obstacles: Triangles,
  endpoints: number[],
): Bounds3 {
  const keys = ['min', 'max'].map((side) => axes.map((axis) => `volume.${side}.${axis}`));
  if (!keys.flat().some((key) => settings.hasKey(key))) {
    const { minX, minY, minZ, maxX, maxY, maxZ } = computePointBounds(obstacles);
    return computePointBounds([minX, minY, minZ, maxX, maxY, maxZ, ...endpoints]);
  }
  const [low, high] = keys.map((side) => [0, 1, 2].map((axis) => (side[axis] ? settings.getNumber(side[axis]) : 0)));
  const axis = low.findIndex((value, index) => value > high[index]);
  if (axis >= 0)
    throw createFileError(`"${keys[1][axis]}" is below "${keys[0][axis]}"`, settings.getLocation(keys[1][axis]));
  return computePointBounds([...low, ...high, ...endpoints]);
}

function readSteering(settings: ProblemSettings): Pick<PlanarMeshWorld, 'space' | 'turningRadius'> {
  const isCar = settings.hasKey('control');
  if (isCar && !CARS.includes(settings.getText('control').toLowerCase())) {
    throw createUnsupportedError(settings, 'control', `use ${CARS.join(' or ')}, or leave it out`);
  }
  const spaceName = settings.hasKey('statespace')
    ? settings.getText('statespace').toLowerCase().replace(/[-_]/g, '')
    : undefined;
  const space = SPACES.get(spaceName ?? (isCar ? 'reedsshepp' : 'se2'));
  if (space === undefined)
    throw createUnsupportedError(settings, 'statespace', `choose from ${[...SPACES.keys()].join(', ')}`);
  const radius = settings.getNumber('turningradius', isCar ? CAR_RADIUS : 1);
  const origin = { name: '"turningradius"', locate: () => settings.getLocation('turningradius') };
  return { space, turningRadius: Entry.createRoot(radius, origin).validate(validateTurningRadius) };
}

function createUnsupportedError(settings: ProblemSettings, key: string, remedy: string): RoadspanError {
  const message = `"${key}" cannot be ${describeValue(settings.getText(key))}; ${remedy}`;
  return new RoadspanError('unsupported-format', message, settings.getLocation(key));
}
