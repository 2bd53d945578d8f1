// Worlds and files for the tests.
import { Buffer } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { parseVehicle, parseWorld } from 'roadspan';

export const warehouse = parseWorld(readFileSync('environments/warehouse.json'));
export const forklift = parseVehicle(readFileSync('environments/vehicles/forklift.json'));

export const [WALL, UNKNOWN, FREE] = [0, 205, 254];

/** Returns the two files of a square ROS map with 10 cm cells, centered on the origin. */
export function createRosMap(name, side, getGray) {
  const cells = 10 * side;
  const toCoordinate = (index) => (index + 0.5 - cells / 2) / 10;
  const pixels = Array.from({ length: cells * cells }, (_, i) =>
    getGray(toCoordinate(i % cells), -toCoordinate(Math.floor(i / cells))),
  );
  const yaml = `image: ${name}.pgm\nresolution: 0.1\norigin: [${-side / 2}, ${-side / 2}, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n`;
  return {
    yaml: { [`${name}.yaml`]: Buffer.from(yaml) },
    image: { [`${name}.pgm`]: Buffer.concat([Buffer.from(`P5 ${cells} ${cells} 255\n`), Buffer.from(pixels)]) },
  };
}

export function parseRosMap({ yaml, image }) {
  return parseWorld(Object.values(yaml)[0], { readFile: (name) => image[name] });
}

/** A ring between radii 7 and 9. The regions outside and inside it are free, and both are larger. */
export const track = createRosMap('track', 24, (x, y) =>
  [6.9, 9.1].some((radius) => Math.abs(Math.hypot(x, y) - radius) < 0.12) ? WALL : FREE,
);
