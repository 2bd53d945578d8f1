// Checks that every link in the docs resolves, and that every page is reachable from the README.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { parsers } from 'prettier/plugins/markdown';
import { expect, it } from 'vitest';

const listDescendants = (node) => [node, ...(node.children ?? []).flatMap(listDescendants)];

/** Creates heading anchors as GitHub does: without punctuation, and with a numeric suffix on duplicates. */
function createAnchors(headings) {
  const slugs = headings.map((heading) =>
    listDescendants(heading)
      .map(({ value }) => value ?? '')
      .join('')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const repeats = slugs.slice(0, index).filter((earlier) => earlier === slug).length;
    return repeats === 0 ? slug : `${slug}-${repeats}`;
  });
}

async function parsePage(page, text) {
  const nodes = listDescendants(await parsers.markdown.parse(text, {}));
  const links = nodes
    .filter(({ url }) => url !== undefined && !/^[a-z]+:/i.test(url))
    .map(({ url }) => {
      const [path, anchor] = decodeURI(url).split('#');
      return { url, anchor, file: path === '' ? page : posix.join(posix.dirname(page), path) };
    });
  return [page, { links, anchors: createAnchors(nodes.filter(({ type }) => type === 'heading')) }];
}

const parsePages = async (texts) => new Map(await Promise.all(texts.map(([page, text]) => parsePage(page, text))));

function findBrokenLinks(pages) {
  const hasTarget = ({ file, anchor }) =>
    anchor === undefined ? pages.has(file) || existsSync(file) : pages.get(file)?.anchors.includes(anchor);
  return [...pages].flatMap(([page, { links }]) =>
    links.filter((link) => !hasTarget(link)).map(({ url }) => `${page}: ${url}`),
  );
}

function findUnreachablePages(pages) {
  const reached = new Set(['README.md']);
  for (const page of reached) for (const { file } of pages.get(page)?.links ?? []) reached.add(file);
  return [...pages.keys()].filter((page) => !reached.has(page));
}

const files = readdirSync('docs', { recursive: true }).map((name) => `docs/${name.replaceAll(sep, '/')}`);
const manual = await parsePages(
  ['README.md', ...files.filter((file) => file.endsWith('.md'))].map((page) => [page, readFileSync(page, 'utf8')]),
);

it('has a target for every relative link, image and anchor', () => {
  expect(findBrokenLinks(manual)).toEqual([]);
});

it('links to every page transitively from the README', () => {
  expect(findUnreachablePages(manual)).toEqual([]);
});

it('detects broken links and unreachable pages in a fixture', async () => {
  const pages = await parsePages([
    ['README.md', '[good](in/a.md#hybrid-a-1) [bad](in/a.md#hybrid-a-2) ![bad](no.svg) `[code](no.md)`'],
    ['in/a.md', '# Hybrid A\\*\n\n## `Hybrid` A\n\n[good](../README.md) [good](#hybrid-a) [bad](README.md)'],
    ['in/alone.md', '[good](alone.md) [elsewhere](https://example.com/no.md)'],
  ]);
  expect(findBrokenLinks(pages)).toEqual(['README.md: in/a.md#hybrid-a-2', 'README.md: no.svg', 'in/a.md: README.md']);
  expect(findUnreachablePages(pages)).toEqual(['in/alone.md']);
});
