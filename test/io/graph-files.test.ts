import sax from 'sax';
import { expect, it } from 'vitest';
import { createPrm, randomField } from '../../src/index.js';
import { formatGraphml } from '../../src/io/graph-files.js';

it('writes well-formed GraphML, and escapes the name', () => {
  const graph = createPrm(randomField(), { samples: 30, space: 'dubins' }).graph();
  const name = '</data><node id="x"/> & ]]>.json';
  const parser = sax.parser(true);
  const [tags, texts] = [[], []];
  parser.onopentag = (tag) => tags.push(tag);
  parser.ontext = (text) => text.trim() && texts.push(text);
  parser.write([...formatGraphml(graph, name)].join('')).close();
  const findAttributes = (tagName) => tags.filter(({ name }) => name === tagName).map(({ attributes }) => attributes);
  expect(texts.slice(0, 4)).toEqual([name, ...graph.vertex(0).map(String)]);
  expect([findAttributes('node').length, findAttributes('graph')]).toEqual([30, [{ edgedefault: 'directed' }]]);
  expect(findAttributes('edge')).toEqual(
    [...graph.edges()].map(([from, to]) => ({ source: `n${from}`, target: `n${to}` })),
  );
});
