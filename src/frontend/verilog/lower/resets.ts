/** State that one block resets at the reset's edge, and that another goes on clocking. */
import { mux } from '../../../core/model/build.js';
import { variablesOf } from '../../../core/model/walk.js';
import type { Circuit, Trigger } from './circuit.js';
import { setBits } from './decisions.js';

/** Lets the `resets` blocks win while reset lasts, which comes to the same as a pulse between two clocks. */
export function holdInReset({ model, updates }: Circuit, resets: Set<Trigger>): void {
  for (const [name, all] of updates) {
    const register = model.registers.get(name);
    for (const { low, value, trigger } of all.length > 1 ? all : []) {
      if (register && trigger && resets.has(trigger)) {
        register.next = mux(trigger.runs, setBits(register.next, low, value), register.next);
      }
    }
  }
  const runs = [...resets].map((trigger) => trigger.runs);
  for (const { writes } of runs.length > 0 ? model.memories.values() : []) {
    const last = writes.filter(({ enable }) => variablesOf([enable]).some((used) => runs.includes(used)));
    writes.sort((a, b) => Number(last.includes(a)) - Number(last.includes(b)));
  }
}
