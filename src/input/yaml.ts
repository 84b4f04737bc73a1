/** Reads YAML into a small tree in which every scalar is text and everything knows its place. */
import { isAlias, isMap, isScalar, isSeq, parseDocument, type Scalar } from 'yaml';
import { fileSnippet, type Position, reject, type Snippet } from './diagnostic.js';
import { suggest } from './suggest.js';
import { readText } from './text.js';
import { tidyYaml } from './yaml-layout.js';

export const MAX_YAML_DEPTH = 64;
/** Counted with aliases expanded. */
export const MAX_YAML_NODES = 200_000;

export interface YamlText extends Snippet {
  kind: 'text';
  at: Position;
}

export interface YamlList {
  kind: 'list';
  at: Position;
  items: YamlNode[];
}

export interface YamlEntry {
  key: YamlText;
  value: YamlNode;
}

export interface YamlMap {
  kind: 'map';
  at: Position;
  entries: YamlEntry[];
}

export type YamlNode = YamlText | YamlList | YamlMap;

const QUOTE = 'put a value in quotes if it starts with one of { [ ! & * | > or holds ": " or " #"';
const REMEDIES: Record<string, string> = {
  DUPLICATE_KEY: 'remove or rename one of the two',
  BAD_INDENT: 'line this up with the entries that it belongs with',
  MULTIPLE_DOCS: 'keep one document in a file',
};

/** Quotes, escapes and indentation leave a scalar's text a subsequence of its source, near enough to place it. */
function scalarText(scalar: Scalar, source: Snippet): YamlText {
  const text = String(scalar.value ?? '');
  const [start, end] = scalar.range ?? [0, 0];
  const isBlock = scalar.type === 'BLOCK_LITERAL' || scalar.type === 'BLOCK_FOLDED';
  const first = isBlock ? source.text.indexOf('\n', start) + 1 : start + (scalar.type === 'PLAIN' ? 0 : 1);
  let offsets: number[] | undefined;
  const align = (): number[] => {
    let cursor = first;
    return text.split('').map((character) => {
      const found = character === ' ' ? -1 : source.text.indexOf(character, cursor);
      if (found < 0 || found >= end) return cursor;
      cursor = found + 1;
      return found;
    });
  };
  const locate = (offset: number): Position => {
    offsets ??= align();
    return source.locate(offsets[offset] ?? (offsets.length > 0 ? offsets[offsets.length - 1] + 1 : start));
  };
  return { kind: 'text', at: source.locate(start), text, locate };
}

export function parseYaml(file: string, text: string): YamlNode {
  const source = fileSnippet(file, tidyYaml(text));
  // The failsafe schema keeps `001101` as text.
  const document = parseDocument(source.text, { schema: 'failsafe', prettyErrors: false });
  const problem = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (problem) {
    reject(source.locate(problem.pos[0]), `not valid YAML: ${problem.message}`, REMEDIES[problem.code] ?? QUOTE);
  }
  const anchors = new Map<unknown, unknown>();
  let nodes = 0;
  const convert = (node: unknown, outer: Position, depth: number): YamlNode => {
    const range = (node as { range?: number[] } | null)?.range;
    const at = range ? source.locate(range[0]) : outer;
    if (depth > MAX_YAML_DEPTH) reject(at, `nested more than ${MAX_YAML_DEPTH} deep`, 'check for an alias to itself');
    if (++nodes > MAX_YAML_NODES) reject(at, `more than ${MAX_YAML_NODES} YAML values`, 'use fewer aliases');
    if (isAlias(node)) {
      if (!anchors.has(node)) anchors.set(node, node.resolve(document));
      return convert(anchors.get(node) ?? reject(at, `no anchor &${node.source}`, QUOTE), at, depth + 1);
    }
    if (isScalar(node)) return scalarText(node, source);
    if (isSeq(node)) return { kind: 'list', at, items: node.items.map((item) => convert(item, at, depth + 1)) };
    if (!isMap(node)) return { kind: 'text', at, text: '', locate: () => at };
    const entries = node.items.map((pair) => {
      const key = asText(convert(pair.key, at, depth + 1), 'a key');
      return { key, value: convert(pair.value, key.at, depth + 1) };
    });
    return { kind: 'map', at, entries };
  };
  return convert(document.contents, { file, line: 1, column: 1 }, 0);
}

export function readYaml(file: string, from?: Position): YamlNode {
  return parseYaml(file, readText(file, from));
}

function isEmpty(node: YamlNode | undefined): boolean {
  return !node || (node.kind === 'text' && node.text === '');
}

/** In these accessors, `what` names the value in messages. */
export function asText(node: YamlNode, what: string): YamlText {
  return node.kind === 'text' ? node : reject(node.at, `${what} must be text, not a ${node.kind}`, QUOTE);
}

/** The entries of a mapping with keys of the user's choosing. An absent or empty node has none. */
export function asEntries(node: YamlNode | undefined, what: string): YamlEntry[] {
  if (!node || isEmpty(node)) return [];
  if (node.kind !== 'map') reject(node.at, `${what} must be a mapping`, 'write it as "name: value" lines');
  return node.entries;
}

/** A single value counts as a list of one. */
export function asList(node: YamlNode | undefined): YamlNode[] {
  if (!node || isEmpty(node)) return [];
  return node.kind === 'list' ? node.items : [node];
}

/** A mapping with fixed keys. A key that is unknown, or required and missing, is an error. */
export function asRecord<Required extends string, Optional extends string>(
  node: YamlNode,
  what: string,
  required: readonly Required[],
  optional: readonly Optional[],
): Record<Required, YamlNode> & Partial<Record<Optional, YamlNode>> {
  const known: readonly string[] = [...required, ...optional];
  const record: Record<string, YamlNode> = {};
  for (const { key, value } of asEntries(node, what)) {
    if (!known.includes(key.text)) reject(key.at, `unknown key "${key.text}" in ${what}`, suggest(key.text, known));
    record[key.text] = value;
  }
  for (const key of required) if (!record[key]) reject(node.at, `${what} has no "${key}"`, `add "${key}: ..."`);
  return record as Record<Required, YamlNode> & Partial<Record<Optional, YamlNode>>;
}

export function asChoice<Choice extends string>(node: YamlNode, what: string, choices: readonly Choice[]): Choice {
  const { text, at } = asText(node, what);
  const choice = choices.find((candidate) => candidate.toLowerCase() === text.toLowerCase());
  return choice ?? reject(at, `${what} cannot be "${text}"`, suggest(text, choices));
}

export function asBoolean(node: YamlNode, what: string): boolean {
  return ['true', 'yes'].includes(asChoice(node, what, ['true', 'false', 'yes', 'no']));
}

/** Decimal, or hexadecimal after `0x`. */
export function asInteger(node: YamlNode, what: string, min = 0, max = 0xffffffff): number {
  const { text, at } = asText(node, what);
  const digits = text.replaceAll('_', '');
  const value = /^(\d+|0x[\da-f]+)$/i.test(digits) ? Number(digits) : Number.NaN;
  if (value >= min && value <= max) return value;
  return reject(at, `${what} cannot be "${text}"`, `write a whole number from ${min} to ${max}`);
}

/** Checks a file's `format:` entry, which is 1 when left out, and returns it. */
export function formatVersion(node: YamlNode | undefined, newest: number): number {
  const version = node ? asInteger(node, 'format', 1) : 1;
  if (version > newest) reject(node?.at, `format ${version} is newer than this cpucheck reads`, 'update cpucheck');
  return version;
}
