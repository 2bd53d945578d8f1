// Vehicles from files on disk.
import { dirname, resolve } from 'node:path';
import { validateOptions } from '../core/options.js';
import {
  parseVehicleSources,
  vehicleReadSchema,
  type VehicleReadOptions,
  type VehicleWithFilters,
} from '../io/vehicles/parse-vehicle.js';
import type { Vehicle } from '../robot/vehicle.js';
import { toFileName, readBytes, type FilePath } from './files.js';
import { normalizeLoaderOptions } from './loader-options.js';
import { resolveVehicleFile } from './shipped-vehicles.js';

/**
 * Reads the JSON of a `Vehicle`, or a Nav2 parameter file. A name such as "forklift" selects that shipped vehicle.
 *
 * @param paths One file, or a list that is merged in order. Parameter files are merged as ROS 2 merges them. A JSON
 * file in a list may be partial, and its keys override those of earlier files.
 * @example await loadVehicle(['nav2_params.yaml', 'robot_params.yaml', 'steering.json'])
 */
export async function loadVehicle(
  paths: FilePath | readonly FilePath[],
  options: VehicleReadOptions = {},
): Promise<Vehicle> {
  return (await loadVehicleWithFilters(paths, options)).vehicle;
}

/** Like `loadVehicle`, and also returns the costmap filters. Each file is read once, so it may be a pipe. */
export async function loadVehicleWithFilters(
  paths: FilePath | readonly FilePath[],
  options: VehicleReadOptions = {},
): Promise<VehicleWithFilters> {
  const loaderOptions = normalizeLoaderOptions(options);
  validateOptions('loadVehicle', loaderOptions, vehicleReadSchema);
  const files = [paths].flat().map((path) => resolveVehicleFile(toFileName(path)));
  const sources = files.map((file) => ({ input: readBytes(file), file }));
  return parseVehicleSources(sources, loaderOptions, (path, parameterFile = '') =>
    readBytes(resolve(dirname(parameterFile), path)),
  );
}
