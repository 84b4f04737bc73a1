/** What designs have in common, and how they are set up differently. Neither is a fault. */

import { TRUE } from '../../core/model/build.js';
import { hexAddress } from '../../isa/asm/hex.js';
import type { Design } from '../../isa/design/design.js';
import type { Effects, Instruction, Isa } from '../../isa/spec/isa.js';

/** Each setting of a design, in words. */
const SETTINGS: Record<string, (design: Design) => string> = {
  'reset address': ({ isa }) => hexAddress(isa.text.base),
  'instruction memory': ({ isa }) => `${isa.text.words} words`,
  'data address': ({ isa }) => hexAddress(isa.data.base),
  'data memory': ({ isa }) => `${isa.data.words} words`,
  'delay slot': ({ isa }) => (isa.delaySlot ? 'yes' : 'no'),
  exceptions: ({ isa }) => (isa.exceptions ? 'yes' : 'no'),
  'registers after reset': ({ isa }) => (isa.startsZero.registers ? 'zero' : 'unknown'),
  'data after reset': ({ isa }) => (isa.startsZero.data ? 'zero' : 'unknown'),
};

export interface SettingDifference {
  setting: string;
  /** One for each design. */
  values: string[];
}

export function settingDifferences(designs: readonly Design[]): SettingDifference[] {
  return Object.entries(SETTINGS)
    .map(([setting, describe]) => ({ setting, values: designs.map(describe) }))
    .filter(({ values }) => new Set(values).size > 1);
}

function partsOf({ register, store, jump, state }: Effects): unknown[] {
  return [register, store, jump].flatMap((effect) => Object.values(effect ?? {})).concat([...state].flat());
}

/** One entry of a spec may come out differently under two profiles, as `jal` does with a delay slot. */
function isSameInstruction(a: Instruction, b: Instruction): boolean {
  if (a.name !== b.name || a.mask !== b.mask || a.match !== b.match) return false;
  const [first, second] = [a, b].map(({ effects }) => partsOf(effects));
  const isSameEntry = a.at.file === b.at.file && a.at.line === b.at.line;
  return isSameEntry || (first.length === second.length && first.every((term, i) => term === second[i]));
}

/** The instructions of `isa` that `other` has too, with the same encoding and meaning. */
export function sharedWith(isa: Isa, other: Isa): Instruction[] {
  return isa.instructions.filter((own) => other.instructions.some((theirs) => isSameInstruction(own, theirs)));
}

function servesHandlers({ operands, effects }: Instruction): boolean {
  return operands.some(({ kind }) => kind === 'index') || !!effects.jump?.immediate || effects.exception?.when === TRUE;
}

/** `design`, held only to programs that at least one of the `others` has the instructions and the room for. */
export function narrowed(design: Design, others: readonly Design[]): Design {
  const { isa } = design;
  const shared = new Set(others.flatMap((other) => sharedWith(isa, other.isa)));
  // An instruction that only one design has is a reserved one in the other, so exceptions compare only without any.
  const isTwin = (other: Isa): boolean =>
    other.instructions.length === isa.instructions.length && sharedWith(isa, other).length === isa.instructions.length;
  const withExceptions = others.some((other) => isTwin(other.isa));
  const words = (region: 'text' | 'data'): number =>
    Math.min(isa[region].words, Math.max(...others.map((other) => other.isa[region].words)));
  const startsZero = (part: 'registers' | 'data'): boolean =>
    isa.startsZero[part] && others.some((other) => other.isa.startsZero[part]);
  const instructions = isa.instructions.filter((own) => shared.has(own) && (withExceptions || !servesHandlers(own)));
  const [text, data] = (['text', 'data'] as const).map((region) => ({ ...isa[region], words: words(region) }));
  const isWhole = withExceptions && text.words === isa.text.words && data.words === isa.data.words;
  return {
    ...design,
    // What a pipeline declares speaks of its whole spec. Without that its stages are discovered.
    pipeline: isWhole ? design.pipeline : undefined,
    isa: {
      ...isa,
      instructions,
      text,
      data,
      startsZero: { registers: startsZero('registers'), data: startsZero('data') },
    },
  };
}
