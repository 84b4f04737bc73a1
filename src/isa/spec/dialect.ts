/** The keys with which a spec, a design or an adapter states a `Dialect`. */
import { asBoolean, asChoice, type YamlNode } from '../../core/input/yaml.js';
import type { Dialect } from './parts.js';

export const DIALECT_KEYS = ['delaySlot', 'byteOrder', 'overflow', 'addressing', 'links'] as const;

/** Only what `file` states. */
export function readDialect(file: Partial<Record<keyof Dialect, YamlNode>>): Partial<Dialect> {
  const { delaySlot, byteOrder, overflow, addressing, links } = file;
  return {
    ...(delaySlot && { delaySlot: asBoolean(delaySlot, 'delaySlot') }),
    ...(byteOrder && { byteOrder: asChoice(byteOrder, 'byteOrder', ['little', 'big']) }),
    ...(overflow && { overflow: asChoice(overflow, 'overflow', ['wrap', 'keep', 'avoid']) }),
    ...(addressing && { addressing: asChoice(addressing, 'addressing', ['bytes', 'words']) }),
    ...(links && { links: asChoice(links, 'links', ['bytes', 'words']) }),
  };
}
