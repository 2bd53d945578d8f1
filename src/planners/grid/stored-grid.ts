// Validation of a stored grid. Scanning a per-cell table takes longer than some methods take to build, so those tables
// are checked where queries read them.
import { LIMITS } from '../../core/limits.js';
import { isFiniteNumber, isRecord } from '../../core/options.js';
import type { Snapshot } from '../../core/snapshot.js';
import { checkOffsets, checkRange, checkSection, getSection } from '../../core/section-validation.js';
import type { Adjacency } from '../../structures/adjacency.js';
import { DRIVES, type Kinematics } from '../../robot/drives.js';
import { checkCellsFit, checkCounts, checkSetting, checkStoredOptions } from '../../world/cells/stored-cells.js';
import type { PlanarWorld } from '../../world/world.js';
import { readGridRobotSettings } from './vehicle-settings.js';
import type { GridShape } from './grid.js';
import type { GridMetrics, GridMethodKind, Sections } from './method.js';
import type { GridSettings } from './options.js';

export interface StoredSettings<MethodOptions> {
  readonly options: GridSettings & MethodOptions;
  readonly shape: GridShape;
  readonly figures: GridMetrics;
  /** Only with a vehicle. */
  readonly mobility?: Kinematics;
}

export function validateGridSnapshot<MethodOptions extends object>(
  kind: GridMethodKind<string, MethodOptions>,
  world: PlanarWorld,
  stored: Snapshot,
): Snapshot<StoredSettings<MethodOptions>> {
  const { settings, sections } = stored as Snapshot<StoredSettings<MethodOptions>>;
  const { options, shape, figures } = settings;
  const methodOptionNames = Object.keys(kind.resolveOptions({}));
  checkStoredOptions(options, kind.schema, [
    'connectivity',
    'resolution',
    'robot',
    'smooth',
    'exactEnds',
    ...methodOptionNames,
  ]);
  checkVehicle(options, settings.mobility);
  checkSetting('shape', isRecord(shape) && shape.resolution === options.resolution);
  checkCellsFit(world, shape, shape.resolution);
  checkSetting('figures', isRecord(figures));
  checkCounts({ ...figures, vertices: figures.vertices, edges: figures.edges });
  checkBorder(shape, sections);
  kind.validateSections?.(sections, options, world, readGridRobotSettings(world, settings));
  return { settings, sections };
}

/** `options` has passed its schema. A vehicle requires all its cost options, and kinematics that match it. */
function checkVehicle(options: GridSettings, mobility: unknown): void {
  const { vehicle } = options;
  if (vehicle === undefined) return checkSetting('vehicle', mobility === undefined);
  const drive = DRIVES[vehicle.drive];
  checkSetting('vehicle', drive.turnsInPlace);
  for (const name of ['cuspCost', 'steeringCost', 'inflation', 'cellCosts', 'margin'] as const) {
    checkSetting(name, options[name] !== undefined);
  }
  checkSetting('reverseCost', !vehicle.reverse || options.reverseCost !== undefined);
  checkSetting('mobility', isRecord(mobility));
  const { turningRadius, reverses, turnsInPlace, slides } = mobility;
  checkSetting('mobility', isFiniteNumber(turningRadius) && turningRadius > 0 && turningRadius <= LIMITS.coordinate);
  checkSetting('mobility', reverses === (vehicle.reverse ?? false) && turnsInPlace === true);
  checkSetting('mobility', slides === drive.slides);
}

/** With the border blocked, no move leaves the arrays. */
function checkBorder({ width, height }: GridShape, sections: Sections): void {
  const stride = width + 2;
  const size = stride * (height + 2);
  for (const [name, type] of [
    ['components', Int32Array],
    ['moves', Uint8Array],
  ] as const) {
    const cells = getSection<Int32Array | Uint8Array>(sections, name, type, size);
    checkRange(name, cells.subarray(0, stride), 0, 0);
    checkRange(name, cells.subarray(size - stride), 0, 0);
    for (let first = stride; first < size; first += stride)
      checkSection(name, cells[first] === 0 && cells[first - 1] === 0);
  }
}

/** Validates arcs between `vertexCount` vertices, each at least one cell long. */
export function checkArcs({ offsets, targets, lengths }: Adjacency, vertexCount: number): void {
  checkOffsets('offsets', offsets, targets.length);
  checkRange('targets', targets, 0, vertexCount - 1);
  checkRange('lengths', lengths, 1, 2 ** 31);
}
