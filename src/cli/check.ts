// `roadspan check`: checks whether the paths in a file are collision-free and drivable.
import { formatPathMetrics } from '../io/paths/query-results.js';
import { parsePaths } from '../io/paths/path-file.js';
import {
  checkPath,
  type CheckOptions,
  type PathCheck,
  type PathFault,
  type PlanarPathCheck,
} from '../trajectory/check.js';
import { readBytes } from '../node/files.js';
import { formatSignificant } from '../io/text/number-format.js';
import type { World } from '../world/any-world.js';
import { chooseFormat, writeOutput, type OutputFlags } from './output.js';
import { loadWorldAndVehicle, loadObstacles, getRobotFromFlags, type WorldFlags } from './setup.js';
import { createWarningHandler, type Terminal } from './terminal.js';

interface CheckFlags extends WorldFlags, OutputFlags<'text' | 'json'> {
  readonly turningRadius?: number;
  readonly reverse?: boolean;
  readonly margin?: number;
  readonly obstacles?: string;
}

const FAULT_MESSAGES: Readonly<Record<PathFault['kind'], string>> = {
  collision: "the robot touches an obstacle or the world's edge",
  margin: 'the robot comes nearer to an obstacle than the margin',
  gap: 'the path jumps',
  'turning-radius': 'the path turns tighter than --turning-radius',
  corner: 'the path has a corner or turns in place',
  sideways: 'the path slides sideways',
  reverse: 'the path reverses',
};

export async function runCheckCommand(
  [worldFile, pathFile]: string[],
  flags: CheckFlags,
  terminal: Terminal,
): Promise<number> {
  const format = chooseFormat(flags, ['text', 'json']);
  const { world, savedVehicle, vehicle = savedVehicle } = await loadWorldAndVehicle(worldFile, flags, terminal);
  const { turningRadius, margin, reverse } = flags;
  const options = {
    vehicle,
    robot: getRobotFromFlags(flags),
    turningRadius,
    reverse,
    margin,
    obstacles: loadObstacles(flags.obstacles),
  };
  const checks = await checkPathFile(world, pathFile, options, terminal);
  const lines = checks.map((result, index) => {
    const prefix = checks.length > 1 ? `${index}: ` : '';
    return format === 'json'
      ? `${JSON.stringify(result)}\n`
      : `${prefix}${formatCheckResult(result, options)}${formatMetrics(result)}\n`;
  });
  writeOutput(terminal, flags.output, lines);
  return checks.every(({ ok }) => ok) ? 0 : 1;
}

async function checkPathFile(
  world: World,
  file: string,
  options: CheckOptions,
  terminal: Terminal,
): Promise<PathCheck<object>[]> {
  const content = readBytes(file);
  const readOptions = { file, world, onWarning: createWarningHandler(terminal) };
  if (world.kind !== 'meshes') return parsePaths(content, readOptions).map((poses) => checkPath(world, poses, options));
  const { checkMeshPath, parseSe3Paths } = await import('../mesh.js');
  const paths = (world.planar ? parsePaths : parseSe3Paths)(content, readOptions);
  return paths.map((poses) => checkMeshPath(world, poses, options));
}

function formatCheckResult(
  { firstFault, length, blockedPoses, blockedMotions, free }: PathCheck<object>,
  { vehicle, turningRadius }: CheckOptions,
): string {
  if (firstFault === undefined) {
    return `ok: free${(vehicle ?? turningRadius) === undefined ? '' : ' and drivable'}, length ${formatSignificant(length)}`;
  }
  const { kind, distance, index, pose } = firstFault;
  const coordinates = Object.values(pose).map((value: number) => Number(value.toFixed(4)));
  const counts = free ? '' : `; blocked poses: ${blockedPoses}, blocked motions: ${blockedMotions}`;
  const fault =
    turningRadius === undefined
      ? FAULT_MESSAGES[kind].replace('--turning-radius', 'the vehicle can')
      : FAULT_MESSAGES[kind];
  return `failed: ${fault} at (${coordinates.join(', ')}), ${formatSignificant(distance)} along, from pose ${index}${counts}`;
}

function formatMetrics(result: PathCheck<object> | PlanarPathCheck): string {
  if (!('cusps' in result)) return '';
  const { duration } = result;
  return `; ${formatPathMetrics(result)}${duration === undefined ? '' : `, ${formatSignificant(duration, 4)} s to drive`}`;
}
