/**
 * The parts of the library that need files or threads.
 * @module roadspan/node
 */
export type { BatchQuery } from './batch-work.js';
export { planBatch, type BatchOptions } from './batch.js';
export { buildOnThreads } from './build-on-threads.js';
export { loadControlSet, type LoadControlSetOptions } from './load-control-set.js';
export { loadMeshWorld, loadQueries, loadWorld, type LoadWorldOptions } from './load.js';
export type { CostmapFilters } from '../io/vehicles/nav2-filters.js';
export { loadVehicle, loadVehicleWithFilters } from './load-vehicle.js';
export { loadMeshPlanner, loadPlanner, savePlanner } from './storage.js';
