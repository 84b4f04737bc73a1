/** Works out Tuse, Tnew and the use of the multiply and divide unit from what an instruction does. */
import type { Term } from '../../core/model/term.js';
import { postorder } from '../../core/model/walk.js';
import { fieldTerm } from './encoding.js';
import type { Effects, Timing } from './isa.js';
import type { Definition, Spec } from './spec.js';

const DIVISIONS = ['udiv', 'urem', 'sdiv', 'srem'];

function under(roots: (Term | undefined)[]): Term[] {
  return postorder(roots.filter((root) => root !== undefined));
}

function readsOf({ operands, timing }: Definition, { register, load, store, jump, state }: Effects): Timing['reads'] {
  const byStage = [
    under([jump?.taken, jump?.target, jump?.annuls]),
    under([register?.enable, register?.index, register?.value, load?.address, store?.address, ...state.values()]),
    under([store?.enable, store?.value]),
  ];
  const reads = new Set(byStage.flat().filter(({ op, name }) => op === 'read' && name === 'GPR'));
  return [...reads].map((read) => {
    const [index] = read.args;
    const field = operands.find((operand) => fieldTerm(operand.field) === index)?.field;
    return { index, field, tuse: timing.tuse.get(field?.name ?? '') ?? byStage.findIndex((all) => all.includes(read)) };
  });
}

function tnewOf({ register, load, jump }: Effects): number {
  if (!register) return 0;
  if (load) return 2;
  return jump && under([register.value]).every(({ op }) => op !== 'read') ? 0 : 1;
}

export function timingOf(spec: Spec, definition: Definition, effects: Effects): Timing {
  const inUnit = (name: string): boolean => spec.state.get(name)?.mdu ?? false;
  const results = under([...effects.state].map(([name, next]) => (inUnit(name) ? next : undefined)));
  const multiplies = results.some(({ op }) => op === 'mul') ? spec.latency.multiply : 0;
  const used = under([effects.register?.value, effects.store?.value, effects.jump?.taken, effects.jump?.target]);
  const { tnew, busy, waits } = definition.timing;
  return {
    reads: readsOf(definition, effects),
    tnew: tnew ?? tnewOf(effects),
    busy: busy ?? (results.some(({ op }) => DIVISIONS.includes(op)) ? spec.latency.divide : multiplies),
    waits: waits ?? (results.length > 0 || used.some(({ op, name }) => op === 'var' && inUnit(name))),
  };
}
