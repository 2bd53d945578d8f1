// For any mutated table, the parser returns finite numbers or throws a RoadspanError.
import { expect, test } from 'vitest';
import { parseSe3Queries } from '../../../src/io/meshes/pose-files.js';
import { asciiWorld, parsePaths, parseQueries, parseWorld } from '../../../src/index.js';
import { parseSe3Paths } from '../../../src/mesh.js';
import { fuzzParser, mutateBytes, mutateText, runWithTimeout } from '../../support/mutate.js';
import { captureError } from '../support.js';

const options = {
  world: asciiWorld(['.'], { resolution: 1 }),
  onWarning: ({ message }) => expect(message).toMatch(/^\P{Cc}{10,400}$/u),
};
const getEndpoints = (queries) => queries.flatMap(({ start, goal }) => [start, goal]);

const READERS = {
  paths: {
    read: (bytes) => parsePaths(bytes, options).flat(),
    samples: [
      'query,x,y,theta,curvature\n0,1.5,2,0.25,0\n0,3,4,-1,0.5\n1,0,0,0,0\n',
      'Run 7\n"x (km)";y [mm];yaw (deg);note\n1,5;2;90;"a\nb"\n3;4,25;45°;\n',
      'x\ty\tz\tw\nft\tft\t\t\n1\t2\t0.6\t0.8\n3\t4\t0\t1\n',
      '# x y qz qw\n1 2 0.6 0.8\n3 4 0 1\n',
    ],
  },
  queries: {
    read: (bytes) => getEndpoints(parseQueries(bytes, options)),
    samples: [
      'x0_cm,y0_cm,yaw0_deg,x1,y1,theta1\n1,2,90,3,4,\n5.5,6,,7,8,1\n',
      'start_x|start_y|start_qz|start_qw|goal_x|goal_y\n1|2|0|1|3|4\n',
      '1 2 0 3 4 90deg\n5 6 1 7 8 2\n',
    ],
  },
  scenarios: {
    read: (bytes) => getEndpoints(parseQueries(bytes, { file: 'a.scen' })),
    samples: ['version 1\n0\ta.map\t9\t8\t0\t1\t2\t0\t2.41\n1 my map.map 9 8 3 3 4 4 1.41\n'],
  },
  'parking cases': {
    read: (bytes) => {
      const { start, goal, bounds } = parseWorld(bytes, { file: 'a.csv', onWarning: options.onWarning });
      return [start, goal, bounds];
    },
    samples: ['0,0,0.5,6,1,3,2,3,4,2,2,3,2,3,3,5,5,6,5,6,6,5,6\r\n', 'Case 1\n0;0;0,5;6;1;3;0\n'],
  },
  'paths in 3-D': {
    read: (bytes) => parseSe3Paths(bytes, options).flat(),
    samples: ['1 2 3 0 0 0 1\n4 5 6 0.6 0 0 0.8\n', 'w,qx,qy,qz,x (mm),y,z\n1,0,0,0,1,2,3\n'],
  },
  'queries in 3-D': {
    read: (bytes) => getEndpoints(parseSe3Queries(bytes, options)),
    samples: ['x0,y0,z0,x1,y1,z1,qx1,qy1,qz1,qw1\n1,2,3,4,5,6,0,0.6,0,0.8\n'],
  },
};

test.each(Object.entries(READERS))(
  'returns finite values or throws a RoadspanError for mutated %s',
  (_, { read, samples }) => {
    for (const sample of samples) expect(read(sample).length).toBeGreaterThan(0);
    for (const mutate of [mutateText, mutateBytes]) {
      fuzzParser(samples, mutate, (bytes) => {
        expect(
          read(bytes)
            .flatMap(Object.values)
            .filter((value) => !Number.isFinite(value)),
        ).toEqual([]);
      });
    }
  },
);

test.each([' ', '\n', '\n ', '"', '(', 'x ', '1', '1,', '_in', '}\n', '---\n'])(
  'rejects a long run of %j before the timeout',
  (fragment) => {
    for (const { read } of Object.values(READERS)) {
      for (const header of ['', 'x,y,x0,y0,x1,y1\n']) {
        expect(runWithTimeout(() => captureError(() => read(`${header}${fragment.repeat(50_000)}?`))).name).toBe(
          'RoadspanError',
        );
      }
    }
  },
);
