import type { Design } from '../design/design.js';
import { Icarus } from '../verilog/icarus/icarus.js';
import { exceptionRig } from './exceptions/rig.js';
import { Fuzzer, type Rig } from './fuzzer.js';

const fuzzers = new WeakMap<Design, Fuzzer>();

function rigFor(design: Design): Rig {
  const engine = design.bench === undefined ? undefined : new Icarus(design.bench, design);
  return { ...exceptionRig(design), engine };
}

/** The design's fuzzer, with the parts that its profile needs. It is compiled once, however many checks use it. */
export function fuzzerFor(design: Design): Fuzzer {
  const fuzzer = fuzzers.get(design) ?? new Fuzzer(design, rigFor(design));
  fuzzers.set(design, fuzzer);
  return fuzzer;
}
