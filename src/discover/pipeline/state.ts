/** Finds where a pipeline keeps the spec's registers besides the general ones, such as HI and EPC. */
import { and, bit, concat, constant, eq, FALSE, read, slice, variable } from '../../core/model/build.js';
import type { Memory, Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { postorder, variablesOf } from '../../core/model/walk.js';
import type { Design } from '../../isa/design/design.js';
import type { Isa } from '../../isa/spec/isa.js';
import { placesOf } from '../state.js';
import { driversOf, registerOf, whileRunning } from './circuit.js';
import type { Kept, Stages } from './flow.js';
import type { Recording } from './recording.js';
import type { Scheduled } from './schedule.js';

/** The registers of the spec that its instructions read or write, and so that a design must have. */
export function neededState({ instructions, state, exceptions }: Isa): string[] {
  const touched = instructions.flatMap(({ effects }) => [
    ...effects.state.keys(),
    ...variablesOf([effects.register?.value ?? FALSE]).map(({ name }) => name),
  ]);
  const used = [...touched, ...(exceptions ? [exceptions.lines, ...exceptions.entry.keys()] : [])];
  return [...state].flatMap(([name, { ghost }]) => (!ghost && used.includes(name) ? [name] : []));
}

/** An array with a word for each coprocessor register has this many address bits. */
const MOST_INDEX_BITS = 5;

/** The arrays that it writes, and that hold neither the program, general registers nor data. */
export function otherArrays(design: Design, { memories }: Model): string[] {
  const known = [...placesOf(design).banks, design.cpu.rom].map(({ memory }) => memory);
  return [...memories].flatMap(([name, { writes }]) => (writes.length > 0 && !known.includes(name) ? name : []));
}

/** The words of the small ones among those. */
export function arrayWords(design: Design, model: Model): Term[] {
  return otherArrays(design, model).flatMap((name) => {
    const { addressWidth, width } = model.memories.get(name) as Memory;
    const length = addressWidth <= MOST_INDEX_BITS && width <= 32 ? 2 ** addressWidth : 0;
    return Array.from({ length }, (_, index) => read(name, constant(addressWidth, index), width));
  });
}

/** The registers in the order in which the register write comes to depend on them, so an original precedes its shadow. */
function byDistance({ cpu }: Design, model: Model): Term[] {
  const found = new Set(variablesOf(cpu.registerWrites.map(({ value }) => whileRunning(cpu)(value))));
  for (const { name } of found)
    for (const used of variablesOf([model.registers.get(name)?.next ?? FALSE])) found.add(used);
  return [...found];
}

/** The lines are the bits around the interrupt port, wherever the design puts that beside others. */
function findLines({ cpu, isa }: Design, model: Model, width: number): Term | undefined {
  const line = isa.devices.find(({ kind }) => kind === 'external')?.line ?? 0;
  const port = cpu.interrupt && variable(cpu.interrupt.input, 1);
  for (const term of postorder(driversOf(model)).filter(({ op }) => op === 'concat')) {
    for (let low = 0; low + width <= term.width; low++) {
      if (bit(term, low + line) === port) return slice(term, low + width - 1, low);
    }
  }
  return undefined;
}

function findRegister(
  { isa }: Design,
  name: string,
  runs: Scheduled[],
  pieces: Term[],
  stages: number[],
): Kept | undefined {
  const { width = 1, mdu } = isa.state.get(name) ?? {};
  // A unit shows its results only to instructions that wait for it, and some designs drop the low bits of an address.
  const samples = runs.flatMap(({ issues, steps, at }) =>
    issues.flatMap((cycle, i) => {
      const { instruction, state } = steps[i];
      const reads = variablesOf(mdu ? [instruction?.effects.register?.value ?? FALSE] : []).some(
        (used) => used.name === name,
      );
      return !mdu || reads ? [{ at, cycle, value: state.get(name) as number }] : [];
    }),
  );
  if (samples.every(({ value }) => value === 0)) return undefined;
  for (const stage of stages) {
    for (const dropped of width === 32 && !mdu ? [0, 2] : [0]) {
      const kept = width - dropped;
      for (const piece of pieces) {
        for (let low = piece.width - kept; low >= 0; low--) {
          const fits = ({ at, cycle, value }: (typeof samples)[number]): boolean =>
            ((at(cycle + stage, piece) >>> low) ^ (value >>> dropped)) << (32 - kept) === 0;
          if (!samples.every(fits)) continue;
          const part = slice(piece, low + kept - 1, low);
          return { stage, value: dropped > 0 ? concat(part, constant(dropped, 0)) : part };
        }
      }
    }
  }
  return undefined;
}

/** What is not found is left out. */
export function findState(
  design: Design,
  model: Model,
  { commit, store }: Stages,
  runs: Scheduled[],
  pieces: Term[],
): Map<string, Kept> {
  const { state, exceptions } = design.isa;
  const ordered = byDistance(design, model).flatMap((register) =>
    pieces.filter((piece) => registerOf(piece) === register),
  );
  // A unit is followed through its registers, so its results must be in some.
  const anywhere = [...ordered, ...pieces.filter((piece) => piece.op === 'read')];
  const found = neededState(design.isa).flatMap((name): [string, Kept][] => {
    const { width = 1, mdu } = state.get(name) ?? {};
    const lines = name === exceptions?.lines && findLines(design, model, width);
    const stages = mdu ? [Math.max(store - 1, 0), store] : [commit, commit - 1, commit + 1];
    const kept =
      name === exceptions?.lines
        ? lines && { stage: commit, value: lines }
        : findRegister(design, name, runs, mdu ? ordered : anywhere, stages);
    return kept ? [[name, kept]] : [];
  });
  return new Map(found);
}

/** Says that the bits of `piece` that never changed keep their values, but for those in `except`. */
export function steadyBits(recordings: Recording[], piece: Term, except = 0): { fact: Term; isWhole: boolean } {
  const first = recordings[0].at(0, piece);
  let changed = except;
  for (const { cycles, at } of recordings)
    for (let cycle = 0; cycle < cycles; cycle++) changed |= at(cycle, piece) ^ first;
  return { fact: eq(and(piece, ~changed), first & ~changed), isWhole: changed === 0 };
}

/** A register that holds several of the spec's may have bits to spare, which programs read as constants. */
export function spareBits(state: Map<string, Kept>, recordings: Recording[], pieces: Term[]): Kept[] {
  const parts = [...state.values()].filter(({ value }) => value.op === 'slice');
  return pieces.flatMap((piece) => {
    const held = parts.filter(({ value }) => registerOf(value) === piece);
    const used = held.reduce((bits, { value }) => bits | ((2 ** value.width - 1) << value.low), 0);
    return held.slice(0, 1).map(({ stage }) => ({ stage, value: steadyBits(recordings, piece, used).fact }));
  });
}
