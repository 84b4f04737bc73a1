/** A design's inputs and write ports, as the proofs see them. */
import {
  all,
  and,
  any,
  constant,
  eq,
  FALSE,
  implies,
  ne,
  not,
  slice,
  TRUE,
  variable,
} from '../../../core/model/build.js';
import type { Cpu } from '../../../core/model/cpu.js';
import type { STREAMS } from '../../../core/model/execution.js';
import type { Term } from '../../../core/model/term.js';
import { OWN } from './places.js';
import type { WriteTerms } from './spec.js';
export type Streams = Record<(typeof STREAMS)[number], WriteTerms[]>;

/** One entry for each port, over the model's names. Writes to register 0 are not enabled. */
export function portsOf({ registerWrites, memoryWrites }: Cpu): Streams {
  return {
    registers: registerWrites.map(({ enable, index, value, pc }) => ({
      enable: and(enable, ne(index, 0)),
      target: index,
      value,
      pc,
    })),
    memory: memoryWrites.map(({ enable, address, value, pc }) => ({
      enable,
      target: slice(address, 31, 2),
      value,
      pc,
    })),
  };
}

export function mapWrite({ enable, target, value, pc }: WriteTerms, map: (term: Term) => Term): WriteTerms {
  return { enable: map(enable), target: map(target), value: map(value), pc: pc && map(pc) };
}

/** Whether two writes that both happen are the same. A PC counts only if both tell it. */
export function isSameWrite(a: WriteTerms, b: WriteTerms): Term {
  return all([eq(a.target, b.target), eq(a.value, b.value), a.pc && b.pc ? eq(a.pc, b.pc) : TRUE]);
}

/** The value of each input in one cycle: an `x` is a variable, marked with `cycle`; other ports are low. */
export function inputsOf({ model, reset }: Cpu, cycle: string, resetting = false): (input: Term) => Term {
  return ({ name, width }) => {
    if (model.inputs.get(name)?.kind === 'unknown') return variable(`${cycle}${OWN}${name}`, width);
    return name === reset?.input && resetting ? TRUE : constant(width, 0);
  };
}

/** The ports make the expected write once, or none if none is expected. */
export function writesAsExpected(ports: readonly WriteTerms[], expected: WriteTerms | undefined): Term {
  const enables = ports.map(({ enable }) => enable);
  const twice = enables.map((enable, i) => and(enable, any(enables.slice(0, i))));
  const right = ports.map((port) => implies(port.enable, expected ? isSameWrite(port, expected) : FALSE));
  return all([eq(any(enables), expected?.enable ?? FALSE), not(any(twice)), ...right]);
}
