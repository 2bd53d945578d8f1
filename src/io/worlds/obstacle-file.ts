// Parses a JSON file of extra obstacles: a list, or a world file of which only `obstacles` is read.
import { readObstacles } from '../../world/polygon-world.js';
import type { Obstacle } from '../../world/world.js';
import { readJson } from '../text/json.js';
import type { FileInput } from '../text/text.js';

export function parseObstacles(input: FileInput, file?: string): Obstacle[] {
  const root = readJson(input, file, 'the obstacles');
  return readObstacles(Array.isArray(root.value) ? root : root.get('obstacles'));
}
