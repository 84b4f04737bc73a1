/** The spec as a model that does one whole instruction in each clock. */

import * as term from '../../core/model/build.js';
import { add, and, any, constant, FALSE, mux, ne, not, read, slice, TRUE, variable } from '../../core/model/build.js';
import { emptyModel, type Memory, type Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { rewriter } from '../../core/model/walk.js';
import { addressBits, dataIndex } from '../../isa/spec/data.js';
import { unpredictableCases } from '../../isa/spec/defined.js';
import { CODE, IN_DELAY_SLOT, PC, WORD } from '../../isa/spec/encoding.js';
import type { Effects, Isa, Raise } from '../../isa/spec/isa.js';
import type { SimulatorOptions } from '../sim/simulator.js';
import { deviceWord, unwrittenReads } from './memory.js';

/** The model's own names hold a dot, which a spec's cannot. */
const CHOICE = 'golden.choice';
export const FORCE: Term = variable('golden.force', 1);
export const HAS_HANDLER: Term = variable('golden.hasHandler', 1);
export const STEPS: Term = variable('golden.steps', 32);
export const ENTRIES: Term = variable('golden.entries', 32);
export const AFTER_SLOT: Term = variable('golden.afterSlot', 32);

/** The choices after the instructions, in profiles that have exceptions. */
export const ENTRY_CHOICES = ['fetch', 'reserved', 'interrupt'] as const;

export interface GoldenModel {
  model: Model;
  options: SimulatorOptions;
  /** For each choice, why it may be refused. */
  refusals: Effects['unpredictable'][];
}

/** One choice: its effects, and when the spec leaves them open. */
interface Step {
  effects: Effects;
  open: Effects['unpredictable'];
  /** Whether this choice is the wrong one, whatever is forced. */
  inapplicable: Term;
}

const ZERO = constant(32, 0);

function stepsOf(isa: Isa): Step[] {
  const steps = isa.instructions.map((instruction) => ({
    effects: instruction.effects,
    open: [...unpredictableCases(isa, instruction), ...unwrittenReads(isa, instruction.effects)],
    inapplicable: FALSE,
  }));
  const { exceptions } = isa;
  if (!exceptions) return steps;
  const entry = ({ when, code }: Raise): Step => ({
    effects: { exception: { when: TRUE, code }, state: new Map(), unpredictable: [] },
    open: exceptions.unpredictable,
    inapplicable: not(when),
  });
  return [...steps, ...ENTRY_CHOICES.map((name) => entry(exceptions[name]))];
}

function unhandled({ effects }: Step): Term {
  return and(effects.exception?.when ?? FALSE, not(HAS_HANDLER));
}

/** A tree, so that fixing `choice` visits few terms. */
function choose(choice: Term, values: Term[]): Term {
  let level = values;
  for (let bit = 0; level.length > 1; bit++) {
    const below = level;
    const pair = (index: number): Term => mux(term.bit(choice, bit), below[index + 1] ?? below[index], below[index]);
    level = Array.from({ length: Math.ceil(below.length / 2) }, (_, index) => pair(2 * index));
  }
  return level[0];
}

function nextState(isa: Isa, name: string, current: Term, { state, exception }: Effects): Term {
  const entered = exception && isa.exceptions?.entry.get(name);
  const completed = state.get(name) ?? current;
  if (!entered) return completed;
  return mux(exception.when, rewriter({ variable: (v) => (v === CODE ? exception.code : v) })(entered), completed);
}

/** The program counter, and what a jump leaves for the instruction after it. */
function nextControl(isa: Isa, { jump, exception }: Effects): { pc: Term; afterSlot: Term; inDelaySlot: Term } {
  const following = isa.delaySlot ? mux(IN_DELAY_SLOT, AFTER_SLOT, add(PC, 4)) : add(PC, 4);
  const delayed = jump && isa.delaySlot && !jump.immediate;
  const raised = exception?.when ?? FALSE;
  const after = jump ? mux(jump.taken, jump.target, delayed ? add(following, 4) : following) : following;
  const hasSlot = delayed ? not(jump.annuls ?? FALSE) : FALSE;
  return {
    pc: mux(raised, constant(32, isa.handler ?? 0), mux(hasSlot, following, after)),
    afterSlot: delayed ? after : AFTER_SLOT,
    inDelaySlot: and(hasSlot, not(raised)),
  };
}

function memory(width: number, enable: Term, address: Term, value: Term): Memory {
  const initial = [{ from: 0, to: 2 ** address.width - 1, value: 0n }];
  return { addressWidth: address.width, width, initial, writes: [{ kind: 'word', enable, address, value }] };
}

export function goldenModel(isa: Isa): GoldenModel {
  const steps = stepsOf(isa);
  const choice = variable(CHOICE, addressBits(steps.length));
  const place = rewriter({
    read(name, address) {
      if (name !== 'MEM') return undefined;
      const device = deviceWord(isa, address);
      return mux(device.hit, read('DEVICES', device.index, 32), read('MEM', dataIndex(isa, address), 32));
    },
  });
  const chosen = (part: (effects: Effects, step: Step) => Term): Term =>
    choose(
      choice,
      steps.map((step) => place(part(step.effects, step))),
    );

  const model = emptyModel();
  for (const { name, width } of [choice, WORD, FORCE, HAS_HANDLER]) model.inputs.set(name, { width, kind: 'port' });
  const keep = ({ name, width }: Term, next: Term, initial = 0): void => {
    model.registers.set(name, { width, next, initial: BigInt(initial) });
  };
  const controls = new Map(steps.map(({ effects }) => [effects, nextControl(isa, effects)]));
  const control = (key: 'pc' | 'afterSlot' | 'inDelaySlot'): Term => chosen((e) => controls.get(e)?.[key] as Term);
  keep(PC, control('pc'), isa.text.base);
  keep(AFTER_SLOT, control('afterSlot'));
  keep(IN_DELAY_SLOT, control('inDelaySlot'));
  keep(STEPS, add(STEPS, 1));
  keep(
    ENTRIES,
    add(
      ENTRIES,
      term.zext(
        chosen(({ exception }) => exception?.when ?? FALSE),
        32,
      ),
    ),
  );
  for (const [name, { width, withoutReset }] of isa.state) {
    const current = variable(name, width);
    keep(
      current,
      chosen((e) => nextState(isa, name, current, e)),
      isa.startsZero.registers ? 0 : withoutReset,
    );
  }

  const index = chosen(({ register }) => register?.index ?? constant(5, 0));
  const result = chosen(({ register }) => register?.value ?? ZERO);
  const writes = and(
    chosen(({ register }) => register?.enable ?? FALSE),
    ne(index, 0),
  );
  model.memories.set('GPR', memory(32, writes, index, result));
  if (!isa.startsZero.registers) model.memories.set('GPR.set', memory(1, writes, index, TRUE));

  const store = (key: 'enable' | 'address', absent: Term) => chosen((e) => e.store?.[key] ?? absent);
  const address = slice(store('address', ZERO), 31, 2);
  const stored = chosen((e) => e.store?.value ?? ZERO);
  const device = deviceWord(isa, address);
  const stores = and(store('enable', FALSE), not(device.hit));
  model.memories.set('MEM', memory(32, stores, dataIndex(isa, address), stored));
  if (!isa.startsZero.data) model.memories.set('MEM.set', memory(1, stores, dataIndex(isa, address), TRUE));
  model.memories.set('DEVICES', memory(32, and(store('enable', FALSE), device.hit), device.index, stored));

  const stop = chosen((_, step) =>
    any([step.inapplicable, unhandled(step), and(any(step.open.map(({ when }) => when)), not(FORCE))]),
  );
  const byteAddress = term.concat(address, constant(2, 0));
  const logs = [
    [{ enable: writes, values: [PC, index, result, STEPS] }],
    [{ enable: stores, values: [PC, byteAddress, stored, STEPS] }],
    [{ enable: and(store('enable', FALSE), device.hit), values: [PC, byteAddress, stored, STEPS] }],
  ];
  const refusals = steps.map((step) =>
    [{ when: unhandled(step), reason: 'an exception with no handler' }, ...step.open].map(({ when, reason }) => ({
      when: place(and(when, not(step.inapplicable))),
      reason,
    })),
  );
  return { model, options: { stop, logs, cases: { input: CHOICE, count: steps.length } }, refusals };
}
