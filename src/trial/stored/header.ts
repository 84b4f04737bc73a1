/** The `# key: value` comments that open a corpus entry. */
import { type Position, reject, type Snippet } from '../../core/input/diagnostic.js';
import { foldWidth } from '../../core/input/text.js';
import { asInteger, formatVersion, type YamlText } from '../../core/input/yaml.js';
import type { Stimulus } from '../../core/model/execution.js';

export interface Header {
  /** The profile that it was written for, and where it came from. Both are for the reader. */
  profile?: string;
  origin?: string;
  /** The instructions that it uses. */
  needs: string[];
  /** The reset address that the addresses in it assume. */
  base?: number;
  stimulus: Stimulus;
}

const MAX_CYCLE = 1 << 24;

/** Each value is kept to one line, so that no name can add assembly to the entry. */
export function formatHeader(fields: Record<string, string | undefined>): string {
  const lines = Object.entries({ format: '1', ...fields }).filter(([, value]) => value);
  return lines.map(([key, value]) => `# ${key}: ${value.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')}\n`).join('');
}

function isWhole(value: unknown, most: number): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) <= most;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const STIMULUS_CHECKS: Record<keyof Stimulus, (value: unknown) => boolean> = {
  unknowns: (value) => typeof value === 'number' && isWhole(Math.abs(value), 0xffffffff),
  fixed: (value) =>
    isObject(value) && Object.values(value).every((v) => typeof v === 'string' && /^[\da-f]+$/i.test(v)),
  interrupts: (value) => Array.isArray(value) && value.every((v, i) => isWhole(v, MAX_CYCLE) && !(v < value[i - 1])),
  resetAfter: (value) => isWhole(value, MAX_CYCLE),
};

function parseStimulus(text: string, at: Position): Stimulus {
  const remedy =
    'write it as {"unknowns": 1, "fixed": {"name": "1f"}, "interrupts": [3, 40], "resetAfter": 5}, or part of that';
  let stimulus: unknown;
  try {
    stimulus = JSON.parse(text);
  } catch {
    reject(at, 'the stimulus is not valid JSON', remedy);
  }
  if (!isObject(stimulus)) reject(at, 'the stimulus must be an object', remedy);
  for (const [key, value] of Object.entries(stimulus)) {
    const isValid = Object.hasOwn(STIMULUS_CHECKS, key) && STIMULUS_CHECKS[key as keyof Stimulus](value);
    if (!isValid) reject(at, `the stimulus has a wrong "${key}"`, remedy);
  }
  return stimulus;
}

function headerFields(source: Snippet): Map<string, YamlText> {
  const fields = new Map<string, YamlText>();
  for (const { 0: line, index } of source.text.matchAll(/\S.*/g)) {
    const folded = foldWidth(line);
    if (!folded.startsWith('#')) break;
    const [lead, key] = /^#\s*(\w+)\s*:\s*/.exec(folded) ?? [];
    if (!lead || fields.has(key.toLowerCase())) continue;
    const at = source.locate(index + lead.length);
    fields.set(key.toLowerCase(), { kind: 'text', text: line.slice(lead.length).trim(), at, locate: () => at });
  }
  return fields;
}

/** Without a `format` line the comments are the author's own, and say nothing to us. */
export function parseHeader(source: Snippet): Header {
  const fields = headerFields(source);
  if (!/^\d/.test(fields.get('format')?.text ?? '')) return { needs: [], stimulus: {} };
  formatVersion(fields.get('format'), 1);
  const [base, stimulus] = [fields.get('base'), fields.get('stimulus')];
  return {
    profile: fields.get('profile')?.text,
    origin: fields.get('origin')?.text,
    needs: foldWidth(fields.get('needs')?.text ?? '').match(/[^\s,]+/g) ?? [],
    base: base && asInteger(base, 'base'),
    stimulus: stimulus ? parseStimulus(stimulus.text, stimulus.at) : {},
  };
}
