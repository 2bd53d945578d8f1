import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../../src/core/limits.js';
import { checkQueriesFit, parseQueries } from '../../../src/io/tables/queries.js';
import { asciiWorld } from '../../../src/world/occupancy-world.js';
import { captureError, expectMutationSafety, TEXT_ENCODINGS } from '../support.js';

const parsePoses = (input: Uint8Array | string): object[] =>
  parseQueries(input).map(({ start, goal }) => ({ start, goal }));

describe('a table', () => {
  const HEADER = 'x0,y0,theta0,x1,y1,theta1\n';
  const ROWS = '1.125,2,0,3,-4,3.14\n5,6,,7,8.5,1\n';
  const CSV = HEADER + ROWS;
  const POSES = [
    { start: { x: 1.125, y: 2, theta: 0 }, goal: { x: 3, y: -4, theta: 3.14 } },
    { start: { x: 5, y: 6 }, goal: { x: 7, y: 8.5, theta: 1 } },
  ];

  test.each(TEXT_ENCODINGS)('parses a file encoded as %s', (_, encode) => {
    expect(parseQueries(encode(`Café runs\n${CSV}`))).toEqual(POSES.map((poses, row) => ({ ...poses, line: row + 3 })));
  });

  test.each([
    ['a title', CSV.replace('theta0', 'theta0°')],
    ['a bracketed unit', CSV.replace('x0', 'x0 (µm)')],
    ['a row of units', `${HEADER}m,m,°,m,m,°\n${ROWS}`],
    ['a column of units', 'x0,y0,theta0,x1,y1,unit\n1,2,3,4,5,°'],
    ['a comment', `# in µm\n${CSV}`],
    ['a cell', CSV.replace('3.14', '3°')],
  ])('rejects a Latin-1 unit symbol in %s', (_, text) => {
    expect(captureError(() => parseQueries(Buffer.from(text, 'latin1'))).message).toContain('save the file as UTF-8');
  });

  test.each([
    ['padded quotes', CSV.replace(/[^,\n]+/g, ' "$&" ')],
    ['tabs', CSV.replaceAll(',', '\t')],
    ['semicolons', CSV.replaceAll(',', ';')],
    ['semicolons and decimal commas', CSV.replaceAll(',', ';').replaceAll('.', ',')],
    ['tabs and decimal commas', CSV.replaceAll(',', '\t').replaceAll('.', ',')],
    ['decimal commas in quotes', CSV.replace(/(\d+)\.(\d+)/g, '"$1,$2"')],
    ['every cell in quotes', CSV.replace(/[^,\n]+/g, '"$&"')],
    ['padding', CSV.replaceAll(',', ' , ')],
    ['exponents', CSV.replace('1.125', '1125E-3')],
    ['trailing delimiters and empty rows', `,,,,,,\n${CSV.replaceAll('\n', ',\n,,,,,,\n\n')}`],
    ['a title and a separator hint', `sep=,\n"Runs, 2 of them",,,\n\n${CSV}`],
    ['comments', `# x0 y0 x1 y1 are metres\n${HEADER}# first\n${ROWS}#1,2,3,4,5,6\n`],
    ['the header in a comment', `# ${CSV}`],
    ['the header repeated', CSV + HEADER],
    ['no header', ROWS],
    ['other spellings', `X_0 (m),Y 0,Yaw0 [rad],goal_x,goal_y,THETA1\n${ROWS}`],
    ['units as suffixes', `x0_m,y0_m,psi0_rad,x1_m,y1_m,goal_yaw_rad\n${ROWS}`],
    ['one-based endpoint numbers', `x1,y1,theta1,x2,y2,theta2\n${ROWS}`],
    [
      'another order and more columns',
      'note,y1,x1,theta1,y0,x0,theta0,z0\n"a ""b"",\nc",-4,3,3.14,2,1.125,0,9\n,8.5,7,1,6,5,',
    ],
  ])('parses a file with %s', (_, text) => expect(parsePoses(text)).toEqual(POSES));

  test.each(['x0 y0  x1 y1\n 1  2 3\t4 ', 'x0\t\ty0\tx1\ty1\n1\t2\t3\t4', 'x0\ty0\tx1\ty1\n1\t\t2\t\t3 4', '1 2 3 4'])(
    'parses aligned columns without headings: %j',
    (text) => expect(parsePoses(text)).toEqual([{ start: { x: 1, y: 2 }, goal: { x: 3, y: 4 } }]),
  );

  test.each([
    ['x0,y0,x1\n1,2,3', '1: the header has no column "y1"'],
    ['x0,y0,x1,yy1\n1,2,3,4', '1: the column "yy1" is unknown; did you mean "y1"?'],
    ['x0,y0,x1,y1,thta0\n1,2,3,4,5', '1: the column "thta0" is unknown; did you mean "theta0"?'],
    ['x0,y0,x1,y1,goal_orientation\n1,2,3,4,5', '1: the column "goal_orientation" looks like a rotation'],
    ['1,2,3,four\n5,6,7,8', '1: "y1" must be a number, not "four"'],
    ['id,x0,y0,x1,y1\n#1,5,5,9,9\n2,5,5,9,9', '2: this may be a comment or a row'],
    ['x0,y0,x1,y1,theta0 (mm)\n1,2,3,4,90', '1: the column "theta0" is in "mm"; it must be in radians or degrees'],
    ['x0,y0,x1,y1,X0\n1,2,3,4,5', '1: the column "x0" appears twice'],
    ['a,b,c,d\n1,2,3,4', '1: there is no header that names the columns x0, y0, x1, y1'],
    ['x0,y0,x1,y1\n1,2,3', '2: the table has 4 columns, but this row has 3'],
    ['x0,y0,x1,y1\n1,5,2,3,4', '2: the table has 4 columns, but this row has 5; with decimal commas'],
    ['x0,y0,x1,y1,note\n1,2,3,4,"a\nb"\n1,,3,4', '4: "y0" must be a number, not ""'],
    ['x0,y0,x1,y1\n#DIV/0!,2,3,4\n1,2,3,4', '2: "x0" must be a number, not "#DIV/0!"'],
    ['x0,y0,x1,y1\n1,2,3,"4\n1,2,3,4', '2: a quote is not closed'],
    ['x0,y0,x1,y1\n"1,234",2,3,4', '2: "1,234" in "x0" may mean 1.234 or 1234'],
    ['x0;y0;x1;y1\n1.234;2;3;4', '2: "1.234" in "x0" may mean 1.234 or 1234'],
    ['x0;y0;x1;y1\n1,5;2;3;4\n1.5;2;3;4', '3: "1.5" in "x0" has another decimal mark'],
    ['x0,y0,x1,y1\n1e13,2,3,4', '2: (10000000000000, 2) is beyond the limit'],
    ['x0,y0,x1,y1\n', ' the file holds no queries'],
  ])('rejects %j', (text, message) => {
    expect(captureError(() => parseQueries(text, { file: 'q.csv' })).message).toContain(`q.csv:${message}`);
  });

  test.each([
    'name,x0,y0,x1,y1\nsummit,1,2,3,4\nTotal,1,2,3,4',
    'id,name,x0,y0,x1,y1\n1,summit,1,2,3,4\n,Total,1,2,3,4',
    'x0,y0,x1,y1,name\n1,2,3,4,summit\n1,2,3,4,Total',
  ])('rejects the row of totals in %j', (text) => {
    expect(captureError(() => parseQueries(text, { file: 'q.csv' })).message).toMatch(/^q.csv:3: the row "Total"/);
  });

  test('reads a column of categories that resemble summary labels', () => {
    expect(parseQueries('x0,y0,x1,y1,filter\n1,2,3,4,mean\n1,2,3,5,sum')).toHaveLength(2);
  });

  test('rejects too many rows', () => {
    const text = `x0,y0,x1,y1\n${',\n'.repeat(LIMITS.rows + 1)}`;
    expect(captureError(() => parseQueries(text)).message).toContain('rows are over the limit');
  });

  test('returns or throws a RoadspanError for mutated input', () => {
    const samples = [
      CSV,
      'Runs\n"x0";y0;x1;y1;note\n1,5;2;3;4;"a\nb"\n',
      'x0\ty0\tx1\ty1\n1\t2\t3\t4\n',
      '1 2 3 4\n5 6 7 8',
    ];
    expectMutationSafety(samples, parseQueries);
  });
});

describe('a scenario', () => {
  const SCENARIO =
    'version 1\n0\tmaps/a.map\t3\t2\t0\t1\t2\t0\t2.41\n\n1\ta.map\t3\t2\t0\t0\t1\t1\t0\n1\ta.map\t3\t2\t1\t1\t1\t1\t0\n';
  const mapSize = { width: 3, height: 2 };
  const QUERIES = [
    { start: { x: 0, y: 1 }, goal: { x: 2, y: 0 }, line: 2, optimalLength: 2.41, mapSize },
    { start: { x: 0, y: 0 }, goal: { x: 1, y: 1 }, line: 4, optimalLength: Infinity, mapSize },
    { start: { x: 1, y: 1 }, goal: { x: 1, y: 1 }, line: 5, optimalLength: 0, mapSize },
  ];

  test.each(TEXT_ENCODINGS)('parses a file encoded as %s', (_, encode) =>
    expect(parseQueries(encode(SCENARIO))).toEqual(QUERIES),
  );

  test.each([
    ['\t', ' '],
    ['version 1', 'Version 1.0\t\t'],
    ['a.map', 'my 2nd map.map'],
    ['2.41', '2,41'],
  ])('accepts %j replaced by %j', (from, to) => expect(parseQueries(SCENARIO.replaceAll(from, to))).toEqual(QUERIES));

  test.each([
    ['version 1', 'version 2', '1: only version 1'],
    ['version 1', '', '1: a scenario must begin with'],
    ['\t2.41', '', '2: a row must have the 9 fields'],
    ['2.41', '2.41\t7', '2: a row must have the 9 fields'],
    ['2.41', '-1', '2: the length must not be negative'],
    ['0\t2.41', '0.5\t2.41', "2: the goal's y must be a whole number"],
  ])('rejects %j replaced by %j', (from, to, message) => {
    expect(captureError(() => parseQueries(SCENARIO.replace(from, to), { file: 'a.scen' })).message).toContain(
      `a.scen:${message}`,
    );
  });

  test('throws for a map of a different size', () => {
    checkQueriesFit(QUERIES, asciiWorld(['...', '...']), { file: 'a.scen' });
    checkQueriesFit(parseQueries('1 2 3 4'), asciiWorld(['.']));
    const { message } = captureError(() =>
      checkQueriesFit(QUERIES, asciiWorld(['..', '..', '..']), { file: 'a.scen' }),
    );
    expect(message).toContain('a.scen:2: the scenario is for a map of 3 × 2, but the world is 2 × 3');
  });

  test('returns or throws a RoadspanError for mutated input', () =>
    expectMutationSafety([SCENARIO], (bytes) => parseQueries(bytes, { file: 'a.scen' })));
});
