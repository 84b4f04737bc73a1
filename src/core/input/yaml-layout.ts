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

/** The numbers of spaces that a tab may stand for: the file's own smallest step, then those that editors show. */
function tabWidths(lines: string[]): number[] {
  const steps = lines.filter((line) => /^ +[^\s#]/.test(line)).map(indentOf);
  const mixed = steps.length > 0 && lines.some((line) => line.startsWith('\t'));
  return mixed ? [...new Set([steps.reduce((a, b) => Math.min(a, b, 8)), 4, 8])] : [2];
}

function mendWideMarks(line: string): string {
  const indented = line.replace(/^[\p{Zs}\t]+/u, (indent) => indent.replace(/[^\t]/g, ' '));
  return line.length <= LONGEST_LINE ? indented.replace(WIDE_COLON, '$1: ') : indented;
}

/** The ways to read the text, the likeliest first. */
export function* tidyYaml(text: string): Generator<string> {
  // The fence of a Markdown code block often comes along with what is pasted from it.
  const plain = text.replace(/^```.*/gm, '').split('\n');
  const mended = /[^\0-~]/.test(text) ? plain.map(mendWideMarks) : plain;
  for (const width of tabWidths(mended)) {
    const lines = mended.map((line) => line.replace(/^\t[ \t]*/, (tabs) => tabs.replaceAll('\t', ' '.repeat(width))));
    for (let index = 0; index < lines.length; index++) pinBlockIndent(lines, index);
    yield lines.join('\n');
  }
}
