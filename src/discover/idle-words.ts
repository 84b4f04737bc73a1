/** A CPU may stop at a blank word, as at any that it does not decode. An instruction that writes register 0 then idles. */
import type { Isa } from '../isa/spec/isa.js';
import { fitIsa } from '../isa/spec/load.js';
import { Sketch } from '../trial/sketch.js';
import { type Loader, zeroersOf } from './loaders.js';
import type { Prober } from './probes.js';

/** The specs to try for such a CPU. `working` is a loader that it is known to run, if any is. */
export function withOtherIdles(isa: Isa, working?: Loader): Isa[] {
  const special = isa.instructions.find(({ specialCaseOf }) => specialCaseOf);
  const standIns = working && !working.data ? [working] : zeroersOf(isa).slice(0, 2);
  const exclude = special ? [special.name] : [];
  return standIns.map(({ shape }) => fitIsa(isa, { exclude, idle: shape.instruction.name }));
}

/** A controller of latches may run a blank word as the instruction before it, which shows after a store. */
export function withQuietIdle(prober: Prober): Isa {
  const { isa } = prober;
  const isQuiet = ({ idle }: Isa): boolean => {
    const { words } = new Sketch(isa).put([prober.set(1, 1), idle, idle, idle]).store(1, 1);
    return prober.agrees([...words, idle, idle, prober.set(2, 1)]);
  };
  if (isa.idle !== 0 || isQuiet(isa)) return isa;
  return withOtherIdles(isa, prober.working[0]).find(isQuiet) ?? isa;
}
