import { expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { runSteps } from '../../src/core/steps.js';
import { BoxIndex, QueryBox } from '../../src/structures/box-index.js';

const createBox = (x, y, width, height = width) => [x, y, x + width, y + height];

/** Each returns a random box. Integer coordinates make many boxes touch each other and the tile borders. */
const DISTRIBUTIONS = {
  uniform: (random) => createBox(random.nextInt(99), random.nextInt(99), random.nextInt(4)),
  'one point': () => createBox(5, 5, 0),
  'one line': (random) => createBox(random.nextInt(99), 7, random.nextInt(2), 0),
  'nested clusters': (random) => {
    const size = 100 ** -random.nextInt(3);
    return createBox(50 * size * random.next(), 50 * size * random.next(), size / 9);
  },
  'long boxes': (random) => createBox(random.nextInt(50), random.nextInt(50), random.nextInt(50), random.nextInt(50)),
  'far from the origin': (random) => createBox(1e12 + random.next(), random.next() - 1e12, 0.01),
};

it.each(Object.entries(DISTRIBUTIONS))('finds the same boxes as a linear scan: %s', (_, sampleBox) => {
  const random = new Random(3);
  for (const count of [0, 1, 200, 18_000]) {
    const boxes = Array.from({ length: count }, () => sampleBox(random));
    const index = runSteps(BoxIndex.build(Float64Array.from(boxes.flat())));
    for (let run = 0; run < 20; run++) {
      const [minX, minY, right, maxY] = sampleBox(random);
      const maxX = run % 5 === 0 ? Infinity : right;
      const isIntersecting = (box) => box[0] <= maxX && box[2] >= minX && box[1] <= maxY && box[3] >= minY;
      const found = index.results.subarray(0, index.search(new QueryBox().set(minX, minY, maxX, maxY))).sort();
      expect(found.join()).toBe([...boxes.keys()].filter((item) => isIntersecting(boxes[item])).join());
    }
  }
});
