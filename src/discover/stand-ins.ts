/** Checks, for a design of any origin, what the harness does in its place. */
import { TRUE, variable } from '../core/model/build.js';
import { type Cpu, watchedTerms } from '../core/model/cpu.js';
import { anyState, flattener, frame } from '../core/model/frame.js';
import type { Memory } from '../core/model/model.js';
import { variablesOf } from '../core/model/walk.js';
import { abilitiesOf } from '../engine/choose.js';
import { Machine } from '../engine/machine.js';
import { hexAddress } from '../isa/asm/hex.js';
import type { Design } from '../isa/design/design.js';
import { handlerIndex } from '../isa/spec/isa.js';
import { excusedOpcodes } from './exceptions/reserved.js';
import { fault, type Remarks, remarked, warning } from './remarks.js';

/** Room for the shortest handler that does anything. */
export const HANDLER_WORDS = 32;

/** Whether reset always overwrites some of the first `words` words of the program. */
export function resetWritesRom({ model, reset, rom }: Cpu, words: number): boolean {
  const { value } = frame(model, anyState(model), (input) => (input.name === reset?.input ? TRUE : input));
  return (model.memories.get(rom.memory) as Memory).writes.some((write) => {
    if (value(write.enable) !== TRUE) return false;
    const address = write.kind === 'word' ? value(write.address) : undefined;
    const [from, to] = write.kind === 'fill' ? [write.from, write.to] : [address?.value, address?.value].map(Number);
    return (!address || address.op === 'const') && to >= rom.offset && from < rom.offset + words;
  });
}

/** In Verilog, reset may be what loads the program, so there the text decides. */
function programKept({ origin, cpu, isa }: Design): Remarks {
  if (origin === 'verilog' || !resetWritesRom(cpu, isa.text.words)) return {};
  const { at } = cpu.model.memories.get(cpu.rom.memory) as Memory;
  return {
    faults: [fault('reset erases the program, so nothing runs', at, 'keep reset away from the instruction memory')],
  };
}

function handlerFits({ cpu, isa }: Design): Remarks {
  const index = handlerIndex(isa);
  const isApart = cpu.handlerRom && cpu.handlerRom.memory !== cpu.rom.memory;
  if (index === undefined || isApart || index + HANDLER_WORDS <= isa.text.words) return {};
  const message = `the instruction memory ends after ${isa.text.words} words, so it cannot hold the handler at ${hexAddress(isa.handler ?? 0)}`;
  return { faults: [fault(message, cpu.model.memories.get(cpu.rom.memory)?.at, 'make it larger')] };
}

function reaches(cpu: Cpu, input: string): boolean {
  const { registers } = new Machine(cpu.model, watchedTerms({ ...cpu, interrupt: undefined }));
  const read = [...watchedTerms({ ...cpu, interrupt: undefined }), ...[...registers.values()].map(({ next }) => next)];
  return variablesOf(read.map(flattener(cpu.model))).includes(variable(input, 1));
}

function interruptArrives(design: Design): Remarks {
  const { cpu, isa, standard, origin } = design;
  if (!isa.devices.some(({ kind }) => kind === 'external')) return {};
  if (cpu.interrupt) {
    const { input } = cpu.interrupt;
    if (!abilitiesOf(design).model || reaches(cpu, input)) return {};
    const message = `the input ${input} reaches nothing that a program can see, so no external interrupt is ever taken`;
    return { faults: [fault(message, cpu.model.inputs.get(input)?.at, 'connect it to coprocessor 0')] };
  }
  const ports = origin === 'yaml' ? 'an "interrupt" section' : 'the ports interrupt and macroscopic_pc';
  const isNeeded = standard.chosen === 'named' && isa.spec.requires.includes('sizes');
  return {
    faults: isNeeded
      ? [fault(`${isa.name} needs an external interrupt, and the design has none`, undefined, `add ${ports}`)]
      : [],
    unchecked: [`external interrupts, which need ${ports}`],
  };
}

function reservedRaise(design: Design): Remarks {
  const opcodes = excusedOpcodes(design).join(', ');
  if (!opcodes) return {};
  const remedy = 'decode them as reserved, or define the instructions that they are under "instructions:"';
  return {
    unchecked: [`RI for ${opcodes}`],
    diagnostics: [warning(`these reserved words do not raise RI, and are not checked: ${opcodes}`, remedy)],
  };
}

function writesSeen({ cpu, origin }: Design): Remarks {
  const showsPc = origin !== 'yaml' || [...cpu.registerWrites, ...cpu.memoryWrites].every(({ pc }) => pc);
  return {
    unchecked: [
      ...(cpu.registerWrites.length === 0 ? ['register writes, except as stores show them'] : []),
      ...(showsPc ? [] : ['the PC of each write, which needs "trace: { pc: ... }"']),
    ],
  };
}

export function withStandInsChecked(design: Design): Design {
  const checks = [programKept, handlerFits, interruptArrives, reservedRaise, writesSeen];
  return remarked(design, ...checks.map((check) => check(design)));
}
