/** Takes values out of a YAML file, with an error that says where if one is not what it should be. */
import { type Position, reject } from './diagnostic.js';
import { suggest } from './suggest.js';
import { readText } from './text.js';
import { parseYaml, QUOTE, type YamlEntry, type YamlNode, type YamlText } from './yaml-tree.js';

export { parseYaml, type YamlEntry, type YamlList, type YamlMap, type YamlNode, type YamlText } from './yaml-tree.js';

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

/** A file name or a label, with any full-width punctuation in it kept. */
export function asVerbatim(node: YamlNode, what: string): string {
  const { text, typed } = asText(node, what);
  return typed ?? text;
}

/** The entries of a mapping with keys of the user's choosing. An absent or empty node has none. */
export function asEntries(node: YamlNode | undefined, what: string): YamlEntry[] {
  if (!node || isEmpty(node)) return [];
  if (node.kind !== 'map') {
    reject(node.at, `${what} must be a mapping`, 'write it as "name: value" lines, with a space after each colon');
  }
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
