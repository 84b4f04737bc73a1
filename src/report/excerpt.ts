/** The lines of a suspect, cut where its span begins and ends. */
import type { Position } from '../core/input/diagnostic.js';
import type { Suspect } from '../core/result/finding.js';

export interface Row {
  number: number;
  before: string;
  marked: string;
  after: string;
}

/** Of a long line, this much is kept on each side of the mark, and twice as much of the mark. */
const CONTEXT = 80;

export function suspectAt(suspects: readonly Suspect[], { file, line, column }: Position): Suspect | undefined {
  return suspects.find(({ at }) => at.file === file && at.line === line && at.column === column);
}

/** The columns that text takes in a terminal, where Chinese takes two a character. */
export function columnsOf(text: string): number {
  return text.replace(/[\p{Script=Han}\u3000-\u303f\uff00-\uff60]/gu, '  ').length;
}

function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).trimEnd()}...` : text;
}

/** About `length` characters of a suspect's first line, which include the start of its span. */
export function quoteOf({ at: { column = 1 }, lines: [line] = [] }: Suspect, length: number): string | undefined {
  if (line === undefined) return undefined;
  const squeezed = (text: string): string => text.trim().replace(/\s+/g, ' ');
  const isLate = squeezed(line).length > length && squeezed(line.slice(0, column - 1)).length > length / 2;
  return isLate ? `...${shorten(squeezed(line.slice(column - 1)), length)}` : shorten(squeezed(line), length);
}

export function excerptOf({ at: { line = 1, column = 1, end }, lines = [] }: Suspect): Row[] {
  const indent = Math.min(column - 1, ...lines.map((text) => text.search(/\S|$/)));
  return lines.map((text, index) => {
    const number = line + index;
    const from = index === 0 ? column - 1 : text.search(/\S|$/);
    const word = from + text.slice(from).search(/\s|$/);
    const to = end ? (number === end.line ? end.column - 1 : text.length) : word;
    const [before, marked, after] = [text.slice(indent, from), text.slice(from, to), text.slice(to).trimEnd()].map(
      (part) => part.replaceAll('\t', '  '),
    );
    return {
      number,
      before: before.length > CONTEXT ? `...${before.slice(-CONTEXT)}` : before,
      marked: shorten(marked, 2 * CONTEXT),
      after: shorten(after, CONTEXT),
    };
  });
}
