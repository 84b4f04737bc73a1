/** Finds how a handler shows where and why it was entered. From the outside, nothing else tells. */
import { fieldOf } from '../../isa/encoding.js';
import { type Shapes, writtenBy } from '../shape.js';
import { CAUSE, EPC } from './cp0.js';
import { DUMP_REACH } from './observation.js';

/** The addresses of three instructions that write registers: the first to do so, and those that read EPC and Cause. */
export interface Dump {
  first: number;
  epc: number;
  cause: number;
}

/** The coprocessor register that `word` reads into a general one, if it does. */
export function cp0Read(shapes: Shapes, word: number): number | undefined {
  const shape = shapes.of(word);
  if (shape?.instruction.name !== 'mfc0') return undefined;
  return fieldOf(word, shape.instruction.operands[1].field);
}

/** Undefined unless the handler reads both before it jumps, stores or does anything else that could go unseen. */
export function dumpOf(shapes: Shapes, wordAt: (address: number) => number | undefined): Dump | undefined {
  const dump: Partial<Dump> = {};
  for (let pc = shapes.isa.handler as number, writes = 0; writes < DUMP_REACH; pc += 4) {
    const word = wordAt(pc);
    if (word === 0) continue;
    const shape = word === undefined ? undefined : shapes.of(word);
    if (word === undefined || !shape || shape.jumps || writtenBy(shape, word) === 0) return undefined;
    writes++;
    dump.first ??= pc;
    if (cp0Read(shapes, word) === EPC) dump.epc ??= pc;
    if (cp0Read(shapes, word) === CAUSE) dump.cause ??= pc;
    if (dump.epc !== undefined && dump.cause !== undefined) return dump as Dump;
  }
  return undefined;
}
