import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../../src/core/limits.js';
import { readJson } from '../../../src/io/text/json.js';
import { readYaml } from '../../../src/io/text/yaml.js';
import { captureError } from '../support.js';

describe.each([
  ['JSON', readJson, '{"a": 1,\n"b":\n[2,\n{"c": 3,\n"a": [4]}]}'],
  ['YAML', readYaml, 'a: 1\nb:\n  - 2\n  - c: 3\n    a: [4]'],
])('%s', (_, parse, text) => {
  const createNestedLists = (depth: number): string => '['.repeat(depth) + ']'.repeat(depth);

  test('returns the value, and the line of any path', () => {
    const root = parse(text, 'f');
    expect(root.value).toEqual({ a: 1, b: [2, { c: 3, a: [4] }] });
    const list = root.get('b');
    const entries = [
      root.get('a'),
      list,
      list.get(0),
      list.get(1),
      list.get(1).get('a').get(0),
      list.get(1).get('none'),
    ];
    expect(entries.map(({ source }) => source?.line)).toEqual([1, 2, 3, 4, 5, 4]);
  });

  test('rejects a duplicate key', () => {
    expect(captureError(() => parse('{"a": 1,\n "a": 2}', 'f')).message).toBe(
      'f:2: the key "a" appears twice; keep one',
    );
  });

  test('treats __proto__ as an ordinary key', () => {
    const root = parse('{"__proto__": {"a": 1}}');
    expect(Object.keys(root.value as object)).toEqual(['__proto__']);
    expect(root.get('a').value).toBeUndefined();
  });

  test('limits nesting', () => {
    expect(parse(createNestedLists(LIMITS.nesting)).value).toHaveLength(1);
    for (const depth of [LIMITS.nesting + 1, 30_000]) {
      expect(captureError(() => parse(createNestedLists(depth)))).toMatchObject({ code: 'limit-exceeded', line: 1 });
    }
  });

  test('reports the line of a syntax error, and rejects an empty file', () => {
    expect(captureError(() => parse('{"a": 1,\n "b": [1}\n}', 'f'))).toMatchObject({
      code: 'invalid-file',
      file: 'f',
      line: 2,
    });
    expect(captureError(() => parse(' \n', 'f')).message).toBe('f: the file is empty');
  });
});

test('JSON may have comments and trailing commas, and nothing after its end', () => {
  expect(readJson('// note\n{"a": [1, /* b */ 2,],}').value).toEqual({ a: [1, 2] });
  expect(captureError(() => readJson('{}\n{}')).line).toBe(2);
  expect(captureError(() => readJson('{"a":\n[1,\n')).message).toBe(
    'line 2: this is not valid JSON: unexpected end of file',
  );
});

test('JSON limits its values and the keys of an object', () => {
  expect(captureError(() => readJson(`[${'0,'.repeat(LIMITS.values)}0]`)).message).toContain(
    'values are over the limit',
  );
  const keys = Array.from({ length: LIMITS.keys + 1 }, (_, key) => `"k${key}":0`);
  expect(captureError(() => readJson(`{${keys}}`)).message).toContain('keys in one object are over the limit');
});

test('YAML accepts the booleans of version 1.1, and a comment directly after a quote', () => {
  expect(readYaml('a: [off, On, no, YES, "off", y]\nb: "map"#odom').value).toEqual({
    a: [false, true, false, true, 'off', 'y'],
    b: 'map',
  });
});

describe('lenient YAML', () => {
  const parse = (text: string): unknown => readYaml(text, undefined, 'the file', { lenient: true }).value;

  test('gives own keys precedence over merged maps, and earlier maps over later ones', () => {
    expect(parse('a: &m {x: 1, y: 1}\nb: {x: 3, <<: [*m, {y: 2, z: 2}]}')).toEqual({
      a: { x: 1, y: 1 },
      b: { x: 3, y: 1, z: 2 },
    });
  });

  test('does not change an anchor through a repeated key', () => {
    expect(parse('a: &m {x: 1}\na: {x: 2}\nb: *m\nb: {y: 3}\nc: *m')).toEqual({
      a: { x: 2 },
      b: { x: 1, y: 3 },
      c: { x: 1 },
    });
  });

  const chainAliases = (count: number, fanOut: number): string =>
    `a0: &a0 1\n${Array.from({ length: count }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(fanOut)}]\n`).join('')}`;
  test.each([
    [chainAliases(30, 9), 'values in anchors and aliases'],
    [chainAliases(100, 1), 'levels of nesting'],
    ['a: &a [*a]', 'has no anchor before it'],
    ['<<: 1', 'must be a map'],
  ])('rejects input %#', (text, message) => expect(captureError(() => parse(text)).message).toContain(message));
});

test.each([
  ['a:\n  b: [1,\n  2]', 'line 3: this is not valid YAML: Flow sequence'],
  ['a:\n  b: "1,\n  2"', 'line 2: this is not valid YAML: Missing closing "quote; if the value has several lines'],
  ['a: &x [1]\nb: [*x, *x]', 'line 2: the alias "*x" is not read'],
  ['a: 1\n---\na: 2', 'line 3: a second YAML document'],
  ['[1]: 2', 'a key must be a plain word'],
  ['- '.repeat(10_000), 'levels of nesting'],
  ['#'.repeat(LIMITS.yamlCharacters + 1), 'characters of YAML'],
])('rejects invalid YAML %#', (text, message) => expect(captureError(() => readYaml(text)).message).toContain(message));
