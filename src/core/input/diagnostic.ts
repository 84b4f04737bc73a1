/** A place in a user's file. Lines and columns count from 1. */
export interface Position {
  file: string;
  line?: number;
  column?: number;
  /** Where a line says little, as in a schematic: `ALU, Adder at (320,140)`. */
  detail?: string;
}

export interface Diagnostic {
  severity: 'error' | 'warning';
  message: string;
  /** What the user can do about it. */
  remedy?: string;
  at?: Position;
  /** The input is past one of the limits, so it is tried in no other way. */
  overLimit?: true;
}

const LONGEST_WORD = 500;

export function formatPosition({ file, line, column, detail }: Position): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(':');
  return detail === undefined ? place : `${place} (${detail})`;
}

export function formatDiagnostic({ severity, message, remedy, at }: Diagnostic): string {
  const head = `${at ? `${formatPosition(at)}: ` : ''}${severity}: ${message}`;
  // Messages quote the input, in which one word can be megabytes long.
  return (remedy ? `${head}\n  fix: ${remedy}` : head).replace(/\S+/g, (word) =>
    word.length > LONGEST_WORD ? `${word.slice(0, LONGEST_WORD)}...` : word,
  );
}

/** Bad input or usage. The command line prints the diagnostics and exits with status 2. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(readonly diagnostics: Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
  }
}

export function reject(at: Position | undefined, message: string, remedy: string): never {
  throw new InputError([{ severity: 'error', message, remedy, at }]);
}

export function rejectOverLimit(at: Position | undefined, message: string, remedy: string): never {
  throw new InputError([{ severity: 'error', message, remedy, at, overLimit: true }]);
}

/** A piece of a file that can still say where each of its characters stood. */
export interface Snippet {
  text: string;
  locate(offset: number): Position;
}

export function subSnippet(snippet: Snippet, start: number, end?: number): Snippet {
  return { text: snippet.text.slice(start, end), locate: (offset) => snippet.locate(start + offset) };
}

export function fileSnippet(file: string, text: string): Snippet {
  const starts = [0];
  for (let i = text.indexOf('\n'); i >= 0; i = text.indexOf('\n', i + 1)) starts.push(i + 1);
  const locate = (offset: number): Position => {
    let low = 0;
    for (let high = starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { file, line: low + 1, column: offset - starts[low] + 1 };
  };
  return { text, locate };
}
