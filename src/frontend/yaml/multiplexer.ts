/** The value of a signal: an expression, or a multiplexer written as `select` and one line for each input. */
import { elaborate, elaborateAlike, elaborateTo, type Scope } from '../../core/expression/elaborate.js';
import { parseExpression } from '../../core/expression/parser.js';
import { bits } from '../../core/expression/value.js';
import { type Position, reject, type Snippet } from '../../core/input/diagnostic.js';
import { asEntries, asText, type YamlEntry, type YamlNode } from '../../core/input/yaml.js';
import { all, any, concat, constant, eq, firstOf, slice, TRUE } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import { describeOddCharacter } from './look-alikes.js';
import { listed, matches, trimmed } from './names.js';

const KEYWORDS = ['select', 'macros', 'default'];

export interface Arm {
  when: Term;
  value: YamlNode;
  at: Position;
}

/** Whether `value` fits a pattern of `0`, `1` and `x`, the highest bit first. */
export function fitsPattern(value: Term, pattern: string): Term {
  const runs = [...pattern.matchAll(/[01]+/g)].map(({ index, 0: run }) => {
    const high = value.width - 1 - index;
    return eq(slice(value, high, high - run.length + 1), BigInt(`0b${run}`));
  });
  return all(runs);
}

/** The value of a pattern. Its x bits are taken from `free`, which is as wide and is asked for at most once. */
export function patternValue(pattern: string, free: () => Term): Term {
  let unknown: Term | undefined;
  const runs = [...pattern.matchAll(/[01]+|x+/g)].map(({ index, 0: run }) => {
    if (run[0] !== 'x') return constant(run.length, BigInt(`0b${run}`));
    unknown ??= free();
    return slice(unknown, pattern.length - 1 - index, pattern.length - index - run.length);
  });
  return concat(...runs);
}

/** A label may stop after any of the selectors, as `001101` does under `select: Op, Funct`. */
function labelPattern(label: Snippet, selectors: Term[]): string {
  const at = label.locate(0);
  const [, size, decimal] = /^(\d{1,3})'d(\d+)$/i.exec(label.text) ?? [];
  const digits = size
    ? BigInt(decimal).toString(2).padStart(Number(size), '0')
    : label.text.replace(/\d+'b|[ _]/gi, '');
  const pattern = digits.replace(/[X?]/g, 'x');
  const ends = selectors.map((_, index) => concat(...selectors.slice(0, index + 1)).width);
  const width = ends[ends.length - 1];
  if (!/^[01x]+$/.test(pattern)) {
    const remedy = describeOddCharacter(label.text) ?? `write ${bits(width)} of 0, 1 and x, or "default"`;
    reject(at, `"${label.text}" is not a value of the select signal`, remedy);
  }
  if (!ends.includes(pattern.length)) {
    reject(at, `"${label.text}" has ${bits(pattern.length)}, but the select has ${width}`, `write ${bits(width)}`);
  }
  return pattern.padEnd(width, 'x');
}

/** The labels of one arm, with each macro replaced by its bits. */
function labelsOf(key: Snippet, macros: YamlEntry[]): Snippet[] {
  const expand = (name: string): string => {
    const macro = macros.find((entry) => entry.key.text === name);
    return macro ? asText(macro.value, 'a macro').text : name;
  };
  return matches(key, /[^,]+/g).map((label) => ({
    ...trimmed(label),
    text: label.text.trim().replace(/\w+/g, expand),
  }));
}

/** The arms in order of priority, `default` last. Entries named in `skip` are the caller's. */
export function readArms(node: YamlNode, scope: Scope, what: string, skip: string[] = []): Arm[] {
  const entries = asEntries(node, what);
  const [select, macros, fallback] = KEYWORDS.map((word) => entries.find(({ key }) => key.text === word));
  const written = select?.value.kind === 'text' && select.value.text.includes('{') ? [select.value] : undefined;
  const selectors = (written ?? listed(select?.value, 'select')).map((part) => elaborate(parseExpression(part), scope));
  if (selectors.length === 0) {
    reject(node.at, `${what} has no "select"`, 'name the select signal; or, if this is a {a, b}, put it in quotes');
  }
  const selected = concat(...selectors);
  const labelled = entries.filter(({ key }) => ![...KEYWORDS, ...skip].includes(key.text));
  const patterns = labelled.map(({ key }) => {
    return labelsOf(key, asEntries(macros?.value, 'macros')).map((label) => labelPattern(label, selectors));
  });
  const arms = labelled.map(({ key, value }, index) => {
    return { when: any(patterns[index].map((pattern) => fitsPattern(selected, pattern))), value, at: key.at };
  });
  if (fallback) arms.push({ when: TRUE, value: fallback.value, at: fallback.key.at });
  if (arms.length === 0) reject(node.at, `${what} has no inputs`, 'add a line such as "00: A" for each');
  // When the labels leave no value out, the last arm needs no test and nothing is unknown.
  if (isTautology(patterns.flat())) arms[labelled.length - 1].when = TRUE;
  return arms;
}

function isTautology(patterns: string[]): boolean {
  if (patterns.length === 0) return false;
  if (patterns.some((pattern) => !/[01]/.test(pattern))) return true;
  if (patterns.reduce((share, pattern) => share + 2 ** -pattern.replaceAll('x', '').length, 0) < 1) return false;
  const half = (digit: string): string[] =>
    patterns.filter((p) => p[0] === digit || p[0] === 'x').map((p) => p.slice(1));
  return isTautology(half('0')) && isTautology(half('1'));
}

/** The value of the first arm that is chosen. A select value without an arm gives `x`. */
export function choose(arms: Arm[], values: Term[], scope: Scope, at: Position): Term {
  const last = values[values.length - 1];
  const otherwise = arms[arms.length - 1].when === TRUE ? last : (scope.unknown?.(last.width, at) ?? last);
  return firstOf(
    arms.map(({ when }, index) => [when, values[index]]),
    otherwise,
  );
}

export function readValue(node: YamlNode, scope: Scope, what: string, width?: number): Term {
  if (node.kind !== 'map') {
    const expression = parseExpression(asText(node, what));
    return width === undefined ? elaborate(expression, scope) : elaborateTo(expression, scope, width, what);
  }
  const arms = readArms(node, scope, what);
  if (width === undefined && arms.every(({ value }) => value.kind === 'text')) {
    const inputs = arms.map(({ value }) => parseExpression(asText(value, what)));
    return choose(arms, elaborateAlike(inputs, scope, `an input of ${what}`), scope, node.at);
  }
  const first = readValue(arms[0].value, scope, what, width);
  const others = arms.slice(1).map(({ value }) => readValue(value, scope, what, first.width));
  return choose(arms, [first, ...others], scope, node.at);
}
