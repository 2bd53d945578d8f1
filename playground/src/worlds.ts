// The built-in worlds and vehicles.
import { parseVehicle, parseWorld, updateWorld, type PlanarWorld, type Vehicle } from 'roadspan';
import bugTrap from '../../environments/bug-trap.json?raw';
import carPark from '../../environments/car-park.json?raw';
import narrowPassage from '../../environments/narrow-passage.json?raw';
import warehouse from '../../environments/warehouse.json?raw';
import { createBoxCorners } from './shapes.js';

export interface BuiltInWorld {
  readonly world: PlanarWorld;
  /** The name of the world's default vehicle. */
  readonly vehicle?: string;
}

const zones = {
  keepouts: [{ polygon: createBoxCorners(5, 12.45, 11, 15) }],
  speedZones: [{ polygon: createBoxCorners(5, 6.85, 11, 8.75), share: 0.5 }],
};

export const WORLDS: Readonly<Record<string, BuiltInWorld>> = {
  Warehouse: { world: parseWorld(warehouse), vehicle: 'Forklift' },
  'Warehouse with zones': { world: updateWorld(parseWorld(warehouse), zones), vehicle: 'Forklift' },
  'Car park': { world: parseWorld(carPark) },
  'Bug trap': { world: parseWorld(bugTrap) },
  'Narrow passage': { world: parseWorld(narrowPassage) },
};

const files = import.meta.glob<string>('../../environments/vehicles/*.json', {
  query: '?raw',
  import: 'default',
  eager: true,
});

export const VEHICLES: readonly [name: string, vehicle: Vehicle][] = Object.entries(files).map(([path, text]) => {
  const name = /([^/]*)\.json$/.exec(path)![1].replaceAll('-', ' ');
  return [name[0].toUpperCase() + name.slice(1), parseVehicle(text)];
});
