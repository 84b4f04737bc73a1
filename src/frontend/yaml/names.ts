/** Names with bit ranges, as in `ALUOp[2:0]`, and lists of them. */
import { MAX_WIDTH } from '../../core/expression/tokens.js';
import { type Position, reject, type Snippet, subSnippet } from '../../core/input/diagnostic.js';
import { asList, asText, type YamlNode } from '../../core/input/yaml.js';
import { variable } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import type { Port } from '../../isa/design/structure.js';
import { describeOddCharacter } from './look-alikes.js';

export interface Label {
  name: string;
  at: Position;
  /** Absent if no range was written. */
  range?: { low: number; width: number };
}

export function trimmed(snippet: Snippet): Snippet {
  const start = snippet.text.search(/\S|$/);
  return subSnippet(snippet, start, start + snippet.text.trim().length);
}

/** Each match of a global `pattern`. */
export function matches(snippet: Snippet, pattern: RegExp): Snippet[] {
  return [...snippet.text.matchAll(pattern)].map(({ index, 0: text }) => {
    return subSnippet(snippet, index, index + text.length);
  });
}

/** The items of a YAML list, or of a text with commas between them. */
export function listed(node: YamlNode | undefined, what: string): Snippet[] {
  return asList(node).flatMap((item) => matches(asText(item, what), /[^,\s][^,\n]*/g).map(trimmed));
}

export function parseLabel({ text, locate }: Snippet): Label {
  const at = locate(0);
  const [, name, first, second] = /^([a-z_]\w*(?:\.\w+)*) ?(?:\[ *(\d+) *(?:: *(\d+) *)?\])?$/i.exec(text) ?? [];
  if (name === undefined) {
    const remedy = describeOddCharacter(text) ?? 'write a name such as Zero, ALUOp[1] or ALUOp[2:0]';
    reject(at, `"${text}" is not a signal's name`, remedy);
  }
  if (first === undefined) return { name, at };
  const [high, low] = [Number(first), Number(second ?? first)];
  if (high < low || high >= MAX_WIDTH) {
    reject(at, `${text} has a bad range`, `put the high bit first, and keep it below ${MAX_WIDTH}`);
  }
  return { name, at, range: { low, width: high - low + 1 } };
}

/** The name of a whole signal. Its range, if any, gives its width. */
export function parseDeclaration(snippet: Snippet): { name: string; at: Position; width?: number } {
  const { name, at, range } = parseLabel(snippet);
  if (range?.low) reject(at, `the bits of ${name} must count from 0`, `write ${name}[${range.width - 1}:0]`);
  return { name, at, width: range?.width };
}

/** A list such as `A[31:0], B[31:0], Enable`, in which a name without a range has one bit. */
export function readPorts(node: YamlNode | undefined, what: string): { name: string; at: Position; width: number }[] {
  return listed(node, what)
    .map(parseDeclaration)
    .map((port) => ({ ...port, width: port.width ?? 1 }));
}

/** The item with this name, in the same letter case if there is one. */
export function named<T extends { name: string }>(items: readonly T[], name: string): T | undefined {
  return items.find((item) => item.name === name) ?? items.find((item) => sameName(item.name, name));
}

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

export function termOf({ wire, width }: Port): Term {
  return variable(wire, width);
}
