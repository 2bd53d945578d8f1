// Produces the settings and sections of a grid planner, by a build or a repair.
import { reportProgress } from '../../core/progress.js';
import type { Snapshot } from '../../core/snapshot.js';
import type { Steps } from '../../core/steps.js';
import { getCollisionSceneInSteps } from '../../collision/collision-scene.js';
import { toDrivingOptions, type DrivingOptions, type RobotSettings } from '../../robot/driving-options.js';
import { getRaster } from '../../collision/rasterize.js';
import { diffWorlds } from '../../collision/world-change.js';
import { selectRobot } from '../../robot/robot.js';
import type { PlanarWorld } from '../../world/world.js';
import { resolveGridVehicleSettings, readGridRobotSettings } from './vehicle-settings.js';
import { SCAN_WORK } from './batches.js';
import { repairGrid } from './grid-repair.js';
import { buildGrid, type Grid } from './grid.js';
import type { GridMethodKind } from './method.js';
import { getGridRadius, type GridOptions } from './options.js';
import type { StoredSettings } from './stored-grid.js';

export function buildSnapshot<MethodOptions extends object>(
  kind: GridMethodKind<string, MethodOptions>,
  world: PlanarWorld,
  input: GridOptions & Partial<MethodOptions>,
): Snapshot<StoredSettings<MethodOptions>> {
  const vehicleSettings = resolveGridVehicleSettings(kind, world, input);
  const methodOptions = kind.resolveOptions(input);
  reportProgress(input, 'making the grid', 0, 1);
  const map = getRaster(world, input.resolution);
  const hasVehicle = vehicleSettings !== undefined;
  const { connectivity = 8, smooth = hasVehicle, exactEnds = hasVehicle } = input;
  const robot = vehicleSettings?.model.shape ?? selectRobot(input.robot, world);
  const costs: DrivingOptions = vehicleSettings
    ? toDrivingOptions(vehicleSettings)
    : input.margin
      ? { margin: input.margin }
      : {};
  const options = { connectivity, resolution: map.resolution, robot, smooth, exactEnds, ...methodOptions, ...costs };
  const grid = buildGrid(map, getGridRadius(options), connectivity);
  reportProgress(input, 'making the grid', 1, 1);
  const built = kind.buildSections(
    grid,
    options,
    input,
    map,
    world,
    vehicleSettings ?? readGridRobotSettings(world, { options }),
  );
  const sections = { components: grid.components, moves: grid.moves, ...built.sections };
  const settings = {
    options,
    shape: grid.shape,
    figures: built.figures,
    ...(vehicleSettings && { mobility: vehicleSettings.model.kinematics }),
  };
  return { settings, sections };
}

/** Returns undefined if the method does not support repair, or the world differs too much. */
export function* repairSnapshot<MethodOptions extends object>(
  kind: GridMethodKind<string, MethodOptions>,
  { builtFor, grid, model, objective }: RobotSettings & { readonly builtFor: PlanarWorld; readonly grid: Grid },
  { settings, sections }: Snapshot<StoredSettings<MethodOptions>>,
  world: PlanarWorld,
): Steps<Snapshot<StoredSettings<MethodOptions>> | undefined> {
  if (kind.repairSections === undefined) return undefined;
  const change = diffWorlds(builtFor, world);
  yield Math.ceil(grid.size * SCAN_WORK);
  // Rasterizing a window of polygons uses their index, and cannot pause to build it.
  if (change?.after.kind === 'polygons') yield* getCollisionSceneInSteps(change.after);
  const repair = change && (yield* repairGrid(grid, change, getGridRadius(settings.options)));
  const old = { sections, figures: settings.figures };
  const built = repair && (yield* kind.repairSections(repair, old, settings.options, { model, objective }));
  if (repair === undefined || built === undefined) return undefined;
  const { components, moves } = repair.grid;
  return { settings: { ...settings, figures: built.figures }, sections: { components, moves, ...built.sections } };
}
