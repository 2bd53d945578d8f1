import { describe, expect, it } from 'vitest';
import { formatCsvLine, formatCsvTable } from '../../../src/io/tables/csv.js';
import { renderHtmlTable, formatTextTable, type TableColumn } from '../../../src/io/text/text-table.js';

describe('CSV', () => {
  it('writes numbers at full precision, and null as an empty cell', () => {
    expect(
      formatCsvTable(
        ['a', 'b'],
        [
          [-1.5, 0.1 + 0.2],
          [null, Infinity],
        ],
      ),
    ).toBe('a,b\n-1.5,0.30000000000000004\n,Infinity\n');
  });

  it('quotes separators, quotes and line ends', () => {
    expect(formatCsvLine(['a,b', 'say "hi"', 'x\ny', 'a;=1', 'wss-paper'])).toBe(
      '"a,b","say ""hi""","x\ny","a;=1",wss-paper\n',
    );
  });

  it('escapes text that a spreadsheet would run as a formula', () => {
    expect(formatCsvLine(['=1+1', '+1', '-1', '@A1', ' =1', '\tx'])).toBe(`'=1+1,'+1,'-1,'@A1,' =1,"'\tx"\n`);
  });
});

describe('tables', () => {
  const columns: TableColumn<[string, number]>[] = [
    { heading: 'name', align: 'left', formatCell: ([name]) => name },
    { heading: 'n', formatCell: ([, count]) => String(count) },
  ];

  it('aligns text, and replaces control characters', () => {
    const lines = ['name     n', '-----  ---', 'a b    100', '\ufffd[31m    2', ''];
    expect(
      formatTextTable(columns, [
        ['a\nb', 100],
        ['\u001b[31m', 2],
      ]),
    ).toBe(lines.join('\n'));
  });

  it('escapes HTML cells', () => {
    expect(renderHtmlTable(columns, [['<i>', 1]])).toContain('<tr><td class="left">&lt;i&gt;</td><td>1</td></tr>');
  });
});
