import { expect, test } from 'vitest';
import { splitRow, type Delimiter } from '../../../src/io/tables/cells.js';

test.each<[string, Delimiter, string[]]>([
  ['a, "b,c" ,"d""e" ', ',', ['a', 'b,c', 'd"e']],
  ['\t "a"\t\t', '\t', ['', 'a', '', '']],
  ['  a \t"b c"\u00a0d ', ' ', ['a', 'b c', 'd']],
  ['5" pipe;1,5', ';', ['5" pipe', '1,5']],
  ['"a\nb\n\nc"|1', '|', ['a\nb\n\nc', '1']],
])('splits %j at %j, between other rows', (row, delimiter, cells) => {
  expect(splitRow(`first\n${row}\n"unclosed\nlast`, 6, delimiter)).toEqual({ cells, end: 6 + row.length });
});

test.each(['"a,b\nc', '"a"b,c'])('returns undefined for the malformed quotes of %j', (row) => {
  expect(splitRow(row, 0, ',')).toBeUndefined();
});
