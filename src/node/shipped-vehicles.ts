// Resolves the names of the vehicles bundled with the package.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { RoadspanError } from '../core/errors.js';

/**
 * A bare name that is not a file selects a bundled vehicle. "forklift.json" never does: it may be a user's missing
 * file.
 */
export function resolveVehicleFile(name: string): string {
  if (!/^[\w-]+$/.test(name) || (existsSync(name) && !statSync(name).isDirectory())) return name;
  const directory = join(dirname(fileURLToPath(import.meta.url)), '../../environments/vehicles');
  // The directory is absent if the program was packaged by a bundler.
  if (!existsSync(directory)) return name;
  const names = readdirSync(directory).flatMap((file) => (file.endsWith('.json') ? [file.replace('.json', '')] : []));
  if (names.includes(name)) return join(directory, `${name}.json`);
  const message = `there is no such file, and the shipped vehicles are ${names.sort().join(', ')}`;
  throw new RoadspanError('file-not-found', message, { file: name });
}
