import type { Design } from '../isa/design/design.js';
import { Fuzzer } from '../trial/fuzzer.js';
import { exceptionRig } from './exceptions/rig.js';

const fuzzers = new WeakMap<Design, Fuzzer>();

/** The design's fuzzer, with the parts that its profile needs. It is compiled once, however many checks use it. */
export function fuzzerFor(design: Design): Fuzzer {
  const fuzzer = fuzzers.get(design) ?? new Fuzzer(design, exceptionRig(design));
  fuzzers.set(design, fuzzer);
  return fuzzer;
}
