/** Writes a change to the model in the words of a YAML design. Loading the result shows which guess is right. */
import type { Position } from '../../core/input/diagnostic.js';
import { readText } from '../../core/input/text.js';
import { isZero } from '../../core/model/build.js';
import type { Op, Term } from '../../core/model/term.js';
import type { TextEdit } from '../locate/statement.js';
import type { Swap } from './wires.js';

const WORDS: Partial<Record<Op, string[]>> = {
  and: ['&', '&&'],
  or: ['|', '||'],
  xor: ['^', '^'],
  add: ['+'],
  sub: ['-'],
  mul: ['*'],
  shl: ['<<'],
  lshr: ['>>'],
  ashr: ['>>>'],
  sext: ['sext'],
};
const TOKEN = /\d*'[bdh][\da-f_]+|[\p{L}\p{N}_.]+|\[\d+(?::\d+)?\]|>>>|<<|>>|&&|\|\||[=!]=|[-+*&|^!~]/giu;
const MAX_SPELLINGS = 8;

function wordsOf({ op, args, name, low, width, value }: Term): string[] {
  if (op === 'var') return [name, name.slice(name.indexOf('.') + 1)];
  if (op === 'slice') return [width > 1 ? `[${low + width - 1}:${low}]` : `[${low}]`];
  if (op === 'concat') return isZero(args[0]) ? ['zext'] : [];
  if (op !== 'const') return WORDS[op] ?? [];
  const [binary, hex] = [value.toString(2).padStart(width, '0'), value.toString(16)];
  return [binary, `${value}`, `0x${hex}`, `${width}'b${binary}`, `${width}'d${value}`, `${width}'h${hex}`];
}

/** Pairs of a token and what it becomes. */
function substitutions(term: Term, replacement: Term): [string, string][] {
  const differing = term.args.flatMap((arg, index) => (arg === replacement.args[index] ? [] : index));
  if (term.op === replacement.op && differing.length === 1)
    return substitutions(term.args[differing[0]], replacement.args[differing[0]]);
  const [before, after] = [wordsOf(term), wordsOf(replacement)];
  if (replacement.args[0] === term && replacement.op === 'not')
    return term.op === 'eq' ? [['==', '!=']] : before.map((word) => [word, `~${word}`]);
  if (term.op === 'not' && term.args[0] === replacement)
    return [
      ['!=', '=='],
      ['~', ''],
      ['!', ''],
    ];
  if (term.op === 'var' && replacement.op === 'const') return [['x', after[0]]];
  return after.length === 0 ? [] : before.map((word, index) => [word, after[index] ?? after[0]]);
}

/** The offsets of the value that starts at a position: the rest of its line, and the lines indented under that. */
function extentOf(text: string, { line = 1, column = 1 }: Position): [start: number, end: number] {
  const lines = text.split('\n');
  const indent = (index: number): number => lines[index].search(/\S|$/);
  let last = line;
  while (last < lines.length && indent(last) > indent(line - 1)) last++;
  const offsetOf = (count: number): number => lines.slice(0, count).reduce((sum, { length }) => sum + length + 1, 0);
  return [offsetOf(line - 1) + column - 1, offsetOf(last)];
}

/** Texts to put after an expression, for a term that is joined to it. Equations write `+` for or, and nothing for and. */
function additions(term: Term, { op, args: [kept, added] }: Term): string[] {
  if (kept !== term || (op !== 'and' && op !== 'or')) return [];
  const names = added.op === 'not' ? wordsOf(added.args[0]).map((name) => `~${name}`) : wordsOf(added);
  return (op === 'or' ? ['|', '+'] : ['&']).flatMap((joiner) => names.map((name) => ` ${joiner} ${name}`));
}

export function spellInYaml(at: Position, { term, replacement }: Swap): TextEdit[][] {
  const text = readText(at.file);
  const [from, to] = extentOf(text, at);
  const edit = (start: number, length: number, after: string): TextEdit => ({
    file: at.file,
    start,
    end: start + length,
    text: after,
  });
  const pairs = substitutions(term, replacement);
  const tokens = [...text.slice(from, to).matchAll(TOKEN)].map(({ 0: token, index }) => ({
    token,
    start: from + index,
  }));
  const replaced = tokens.flatMap(({ token, start }) =>
    pairs.flatMap(([before, after]) => (before === token ? edit(start, token.length, after) : [])),
  );
  const dropped =
    term.args.length === 2 && term.args.includes(replacement)
      ? term.args.filter((arg) => arg !== replacement).flatMap(wordsOf)
      : [];
  const removed = tokens.flatMap(({ token, start }) => {
    const joiner = dropped.includes(token) ? / *[&|+]+ *$/.exec(text.slice(from, start)) : null;
    return joiner ? edit(from + joiner.index, joiner[0].length + token.length, '') : [];
  });
  const lineEnd = from + text.slice(from).search(/"?[ \t]*(#.*)?$/m);
  const edits = [
    ...replaced,
    ...removed,
    ...additions(term, replacement).map((addition) => edit(lineEnd, 0, addition)),
  ];
  return [...new Map(edits.map((each) => [JSON.stringify(each), [each]])).values()].slice(0, MAX_SPELLINGS);
}
