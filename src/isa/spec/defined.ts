/** When an instruction's result is defined: the one definition that the golden model and the proofs share. */
import { and, any, eq, FALSE, not, or, slice, sub, ult } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import { substitute } from '../../core/model/walk.js';
import { fieldTerm, IN_DELAY_SLOT } from './encoding.js';
import type { Effects, Instruction, Isa } from './isa.js';
import type { Region } from './parts.js';

export function within(address: Term, { base, words }: Region): Term {
  return ult(sub(address, base), 4 * words);
}

/** A program may jump to the word after its last, which ends it. A bad fetch is defined where it has an exception. */
function isFetchable(isa: Isa, target: Term): Term {
  const inText = and(eq(slice(target, 1, 0), 0), ult(sub(target, isa.text.base), 4 * isa.text.words + 1));
  return or(inText, isa.exceptions ? substitute(isa.exceptions.fetch.when, new Map([['PC', target]])) : FALSE);
}

/** Over the variables of `Effects` and the one-bit `inDelaySlot`. */
export function unpredictableCases(isa: Isa, { effects, operands }: Instruction): Effects['unpredictable'] {
  const cases = [...effects.unpredictable];
  const { registers } = isa.spec;
  if (registers) {
    const named = operands.flatMap(({ kind, field }) => (kind === 'register' ? fieldTerm(field) : []));
    const isMissing = (index: Term): Term => not(any([0, ...registers].map((each) => eq(index, each))));
    const when = any([...named, ...(effects.register ? [effects.register.index] : [])].map(isMissing));
    cases.push({ when, reason: 'a register that the CPU lacks' });
  }
  for (const access of [effects.load, effects.store]) {
    if (!access) continue;
    const mapped = any([isa.data, ...isa.devices].map((region) => within(access.address, region)));
    cases.push({ when: and(access.enable, not(mapped)), reason: 'an address outside data memory' });
  }
  if (effects.jump) {
    const { taken, target } = effects.jump;
    if (isa.delaySlot) cases.push({ when: IN_DELAY_SLOT, reason: 'a jump in a delay slot' });
    cases.push({ when: and(taken, not(isFetchable(isa, target))), reason: 'a jump outside instruction memory' });
  }
  for (const { when, reason } of isa.exceptions?.unpredictable ?? []) {
    if (effects.exception) cases.push({ when: and(effects.exception.when, when), reason });
  }
  return cases;
}

/** Over the variables of `Effects` and the one-bit `inDelaySlot`. It assumes that `word` is this instruction. */
export function definedWhen(isa: Isa, instruction: Instruction): Term {
  return not(any(unpredictableCases(isa, instruction).map(({ when }) => when)));
}
