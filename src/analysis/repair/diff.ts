/** The hunks of a unified diff, for texts that differ in a few lines. */

type Row = [mark: ' ' | '-' | '+', line: string];

/** The fewest lines to skip on each side before the two agree again, for two lines or to their ends. */
function resume(before: string[], after: string[], i: number, j: number): [removed: number, added: number] {
  for (let total = 1; ; total++) {
    for (let removed = 0; removed <= total; removed++) {
      const [a, b] = [i + removed, j + total - removed];
      if (a <= before.length && b <= after.length && before[a] === after[b] && before[a + 1] === after[b + 1])
        return [removed, total - removed];
    }
  }
}

function rowsOf(before: string[], after: string[]): Row[] {
  const rows: Row[] = [];
  for (let [i, j] = [0, 0]; i < before.length || j < after.length; ) {
    const isKept = before[i] === after[j];
    const [removed, added] = isKept ? [1, 1] : resume(before, after, i, j);
    rows.push(...before.slice(i, i + removed).map((line): Row => [isKept ? ' ' : '-', line]));
    if (!isKept) rows.push(...after.slice(j, j + added).map((line): Row => ['+', line]));
    [i, j] = [i + removed, j + added];
  }
  return rows;
}

/** `above` and `below` are the lines of context. */
export function unifiedDiff(before: string, after: string, above: number, below = above): string {
  const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const rows = rowsOf(linesOf(before), linesOf(after));
  const hunks: [from: number, to: number][] = [];
  for (const [index, [mark]] of rows.entries()) {
    const last = hunks.at(-1);
    if (mark === ' ') continue;
    if (last && index - above <= last[1]) last[1] = index + below + 1;
    else hunks.push([Math.max(index - above, 0), index + below + 1]);
  }
  const spelt = hunks.map(([from, to]) => {
    const count = (without: string, start: number, end: number): number =>
      rows.slice(start, end).filter(([mark]) => mark !== without).length;
    const range = (without: string): string => `${count(without, 0, from) + 1},${count(without, from, to)}`;
    const body = rows
      .slice(from, to)
      .map(([mark, line]) => mark + line + (line.endsWith('\n') ? '' : '\n\\ No newline at end of file\n'));
    return `@@ -${range('+')} +${range('-')} @@\n${body.join('')}`;
  });
  return spelt.join('');
}
