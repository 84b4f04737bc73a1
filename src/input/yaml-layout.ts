/** Mends the ways in which hand-written YAML is laid out that YAML itself forbids. Line numbers stay. */

const BLOCK_HEADER = /^((?:- | )*)([^#\s-][^#]*: +)\|([+-]?(?: +#.*| *))$/;
/** A full-width colon brings its own spacing, so none is typed after it. */
const WIDE_COLON = /((?:^[\s-]*|[{,｛，] *)[\w.[\]'"|-]{1,100} ?)：(?=\S)/g;
/** Longer lines are left as they are, as the patterns would be slow on them. */
const LONGEST_LINE = 1000;

function indentOf(line: string): number {
  return line.search(/[^ ]|$/);
}

/** A table's heading row starts further right than its other rows, so its block needs an explicit indentation. */
function pinBlockIndent(lines: string[], index: number): void {
  const header = lines[index].length <= LONGEST_LINE && BLOCK_HEADER.exec(lines[index]);
  if (!header) return;
  const [, lead, key, rest] = header;
  const indents: number[] = [];
  for (let i = index + 1; i < lines.length; i++) {
    if (lines[i].trim() === '') continue;
    if (indentOf(lines[i]) <= lead.length) break;
    indents.push(indentOf(lines[i]));
  }
  if (indents.some((indent) => indent < indents[0])) lines[index] = `${lead}${key}|1${rest}`;
}

/** The number of spaces that a tab stands for: the file's own smallest step, if it also indents with spaces. */
function tabWidth(lines: string[]): number {
  const steps = lines.filter((line) => /^ +[^\s#]/.test(line)).map(indentOf);
  return steps.length > 0 ? steps.reduce((a, b) => Math.min(a, b)) : 2;
}

function mendWideMarks(line: string): string {
  const indented = line.replace(/^[\p{Zs}\t]+/u, (indent) => indent.replace(/[^\t]/g, ' '));
  return line.length <= LONGEST_LINE ? indented.replace(WIDE_COLON, '$1: ') : indented;
}

export function tidyYaml(text: string): string {
  let lines = text.split('\n');
  if (/[^\0-~]/.test(text)) lines = lines.map(mendWideMarks);
  if (/^\t/m.test(text)) {
    const tab = ' '.repeat(tabWidth(lines));
    lines = lines.map((line) => line.replace(/^\t[ \t]*/, (indent) => indent.replaceAll('\t', tab)));
  }
  for (let index = 0; index < lines.length; index++) pinBlockIndent(lines, index);
  return lines.join('\n');
}
