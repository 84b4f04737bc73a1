/** Which engine runs a design. Checks ask for abilities, and never for a particular engine. */
import { reject } from '../core/input/diagnostic.js';
import type { Design } from '../isa/design/design.js';
import type { Abilities, Engine } from './engine.js';
import { Icarus } from './icarus.js';
import { Runner } from './sim/runner.js';

/** Those of the engine that `engineFor` gives, without the cost of making it. */
export function abilitiesOf({ bench }: Design): Abilities {
  return (bench === undefined ? Runner : Icarus).abilities;
}

export function engineFor(design: Design): Engine {
  return design.bench === undefined ? new Runner(design) : new Icarus(design.bench, design);
}

export function requireModel(design: Design): void {
  if (abilitiesOf(design).model) return;
  const message = 'Yosys cannot take this design, so it can only be fuzzed and replayed, through Icarus';
  reject({ file: design.name }, message, 'run `cpucheck lint` to see why');
}
