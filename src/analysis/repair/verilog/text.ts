/** A design's files as they were typed, before macros are expanded. */
import { fileSnippet, type Position, type Snippet } from '../../../core/input/diagnostic.js';
import { readText } from '../../../core/input/text.js';
import type { Span } from '../../../core/result/finding.js';
import { readMacro } from '../../../frontend/verilog/source/preprocess.js';
import { type Token, tokenize } from '../../../frontend/verilog/source/tokens.js';
import type { TextEdit } from '../../locate/statement.js';
import { UNSUPPORTED } from './syntax.js';

/** A token, or the use of a macro, with its offsets. */
export interface Word {
  text: string;
  file: string;
  start: number;
  end: number;
}

/** The file of a word that cannot be edited. */
export const NOWHERE = '';
const MAX_NESTING = 16;

const keyOf = ({ line, column }: Position): string => `${line}:${column}`;

/** The words on one line, with a space wherever there was a gap. */
export function spell(words: readonly Word[]): string {
  return words
    .map(({ text, start }, index) => (index > 0 && words[index - 1].end < start ? ` ${text}` : text))
    .join('');
}

export function replacing(words: readonly Word[], text: string): TextEdit {
  return { file: words[0].file, start: words[0].start, end: words[words.length - 1].end, text };
}

export class Text {
  /** The bodies of the macros without parameters, by their names with the backtick. */
  readonly macros = new Map<string, Word[]>();
  private readonly files = new Map<string, { snippet: Snippet; words: Word[]; places: Map<string, number> }>();
  private readonly lexed = new Map<string, string[]>();

  constructor(files: readonly string[]) {
    for (const file of files) this.open(file);
  }

  /** The words from which a run of preprocessed tokens came. None, if they are not together in one file. */
  wordsOf(tokens: readonly Token[]): Word[] {
    const [first, last] = [tokens[0]?.at, tokens.at(-1)?.at];
    if (!first || first.file !== last?.file || !this.files.has(first.file)) return [];
    const { words, places } = this.open(first.file);
    const [from, to] = [places.get(keyOf(first)), places.get(keyOf(last))];
    if (from === undefined || to === undefined) return [];
    // A macro from outside the design's files is known only by what it expands to.
    for (const { at } of tokens) {
      const { text } = words[places.get(keyOf(at)) ?? from];
      if (text[0] !== '`' || this.macros.has(text)) continue;
      const body = tokens.filter((token) => keyOf(token.at) === keyOf(at));
      this.macros.set(
        text,
        body.map((token) => ({ text: token.text, file: NOWHERE, start: 0, end: 0 })),
      );
    }
    return words.slice(from, to + 1);
  }

  /** The tokens of some text, with macros expanded. */
  lex(text: string, depth = 0): string[] {
    if (depth > MAX_NESTING) throw UNSUPPORTED;
    const expand = ({ text: word }: Token): string[] => {
      const body = this.macros.get(word);
      return body ? body.flatMap((part) => this.lex(part.text, depth + 1)) : [word];
    };
    const tokens = this.lexed.get(text) ?? tokenize('', text).flatMap(expand);
    this.lexed.set(text, tokens);
    return tokens;
  }

  between(file: string, start: number, end: number): string {
    return this.open(file).snippet.text.slice(start, end);
  }

  /** What starts a new line that is indented like the one that `word` is on. */
  lineBreakAt({ file, start }: Word): string {
    const { text } = this.open(file).snippet;
    return `\n${/^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', start) + 1, start))?.[0]}`;
  }

  spanOf({ file, start, end }: Omit<Word, 'text'>): Span {
    const { locate } = this.open(file).snippet;
    const { line = 1, column = 1 } = locate(end);
    return { ...locate(start), end: { line, column } };
  }

  private open(file: string): NonNullable<ReturnType<Text['files']['get']>> {
    const known = this.files.get(file);
    if (known) return known;
    const text = readText(file);
    const tokens = tokenize(file, text);
    const starts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
    const wordOf = ({ text: spelt, at: { line = 1, column = 1 } }: Token): Word => {
      const start = starts[line - 1] + column - 1;
      return { text: spelt, file, start, end: start + spelt.length };
    };
    for (const [index, token] of tokens.entries()) {
      const macro = token.text === '`define' ? readMacro(tokens, index) : undefined;
      if (macro?.body.length && !macro.parameters)
        this.macros.set(`\`${tokens[index + 1].text}`, macro.body.map(wordOf));
    }
    const places = new Map(tokens.map(({ at }, index) => [keyOf(at), index]));
    const opened = { snippet: fileSnippet(file, text), words: tokens.map(wordOf), places };
    this.files.set(file, opened);
    return opened;
  }
}
