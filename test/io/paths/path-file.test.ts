import { expect, it } from 'vitest';
import { parseObstacles } from '../../../src/io/worlds/obstacle-file.js';
import { parsePaths, toRos1Path } from '../../../src/index.js';
import { expectRoadspanError } from '../../support/expect.js';
import { expectMutationSafety, TEXT_ENCODINGS } from '../support.js';

const POSES = [
  { x: 1.5, y: -2, theta: 0.25 },
  { x: 300, y: 4.75, theta: -1 },
];
const FILES = {
  table: 'x,y,theta\n1.5,-2,0.25\n3e2,4.75,-1\n',
  'a spreadsheet with a title': 'Run 7\nYaw;Y;X\n0,25;-2;1,5\n-1;4,75;300\n',
  'a title that reads as YAML': 'Poses:\n-----\nx,y,theta\n1.5,-2,0.25\n300,4.75,-1\n',
  'a row of units with gaps': 'x,y,theta\n-,m,-\n1.5,-2,0.25\n300,4.75,-1\n',
  'a list in a Markdown fence': `\`\`\`json\n${JSON.stringify(POSES)}\n\`\`\`\n`,
  'a table in a Markdown fence': '```\n1.5 -2 0.25\n300 4.75 -1\n```\n',
  'columns without a header': '1.5 -2 0.25\n300 4.75 -1\n',
  'a list of poses': JSON.stringify(POSES, null, 1),
  'a list under a comment': `// run 7\n${JSON.stringify(POSES)}`,
  'a message under a comment': `/* run 7 */\n${JSON.stringify({ poses: POSES })}`,
  'a table under a comment': '// run 7\nx,y,theta\n1.5,-2,0.25\n3e2,4.75,-1\n',
  'units as suffixes': 'x_m,y_m,yaw_rad\n1.5,-2,0.25\n3e2,4.75,-1\n',
  'poses with a yaw': JSON.stringify(POSES).replaceAll('theta', 'yaw'),
  'a list of lists': JSON.stringify(POSES.map(Object.values)),
  'the lines of a batch': `{"status":"no-path","poses":[]}\n${JSON.stringify({ status: 'solved', poses: POSES })}\n`,
};

it.each(Object.entries(FILES))('parses %s in every encoding', (_, text) => {
  expect(parsePaths(text)).toEqual([POSES]);
  for (const [form, encode] of TEXT_ENCODINGS) expect(parsePaths(encode(text)), form).toEqual([POSES]);
});

it('rejects a file with no poses', () => {
  expectRoadspanError(() => parsePaths('{"status":"solved","length":3}'), 'invalid-file', /no poses/);
});

it.each(['x,y,q0,q1,q2,q3\n1,2,1,0,0,0', 'x,y,angle\n1,2,0', '[{ "x": 1, "y": 2, "orientation": 3 }]'])(
  'rejects the unsupported rotation in %j',
  (text) => expectRoadspanError(() => parsePaths(text), 'invalid-file', /looks like a rotation/),
);

it('returns or throws a RoadspanError for mutated input', () => {
  expectMutationSafety([...Object.values(FILES), JSON.stringify(toRos1Path(POSES))], (bytes) =>
    parsePaths(bytes, { file: 'path' }),
  );
  expectMutationSafety(
    ['[{ "circle": [1, 2], "radius": 3 }]', '{ "obstacles": [{ "polygon": [[0, 0], [1, 0], [0, 1]] }] }'],
    (bytes) => parseObstacles(bytes, 'extra'),
  );
});
