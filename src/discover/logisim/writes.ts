/** The write ports of a CPU that has the standard output pins. */
import { concat, constant, resize } from '../../core/model/build.js';
import type { MemoryPort, RegisterPort } from '../../core/model/cpu.js';
import type { Term } from '../../core/model/term.js';
import type { Role } from './pins.js';

type Pins = Partial<Record<Role, Term>>;

function byteAddress(wordIndex: Term): Term {
  return resize(concat(wordIndex, constant(2, 0)), 32);
}

export function registerPins({ RegWrite, RegAddr, RegData, pc }: Pins): RegisterPort[] | undefined {
  return RegWrite && RegAddr && RegData && [{ enable: RegWrite, index: RegAddr, value: RegData, pc }];
}

/** An address of fewer than 32 bits counts words. */
export function memoryPins({ MemWrite, MemAddr, MemData, pc }: Pins): MemoryPort[] | undefined {
  if (!MemWrite || !MemAddr || !MemData) return undefined;
  return [{ enable: MemWrite, address: MemAddr.width < 32 ? byteAddress(MemAddr) : MemAddr, value: MemData, pc }];
}
