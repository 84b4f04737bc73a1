/** Mends the two ways in which hand-written YAML is laid out that YAML itself forbids. Line numbers stay. */

const BLOCK_HEADER = /^((?: *- )* *)([^#]*: +)\|([+-]?(?: +#.*| *))$/;

function indentOf(line: string): number {
  return line.search(/[^ ]|$/);
}

/** A table's heading row starts further right than its other rows, so its block needs an explicit indentation. */
function pinBlockIndent(lines: string[], index: number): void {
  const header = BLOCK_HEADER.exec(lines[index]);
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

export function tidyYaml(text: string): string {
  let lines = text.split('\n');
  if (/^\t/m.test(text)) {
    const tab = ' '.repeat(tabWidth(lines));
    lines = lines.map((line) => line.replace(/^\t+/, (tabs) => tab.repeat(tabs.length)));
  }
  for (let index = 0; index < lines.length; index++) pinBlockIndent(lines, index);
  return lines.join('\n');
}
