/** Finds where a running CPU keeps its data, by storing a value and seeing where it goes. */
import { ne } from '../../core/model/build.js';
import type { RegisterPort } from '../../core/model/cpu.js';
import type { Memory } from '../../core/model/model.js';
import type { Isa } from '../../isa/spec/isa.js';
import { fitIsa } from '../../isa/spec/load.js';
import { Sketch } from '../../trial/sketch.js';
import type { Loader } from '../loaders.js';
import { findWritable, type Storage } from '../memories.js';
import { type Board, type Fetching, openInputs } from './board.js';
import { lanesBeside } from './program.js';
import { cyclesFor, programRun, record, writesOf } from './running.js';
import { type StorePort, supply, withStores } from './supply.js';
import { asWords, type Packing } from './words.js';

/** Its two low bytes differ, and any instruction set loads it with one word. */
const TAG = 0x5a3;
const WORD = 5;
const GAP = 3;
/** Where courses put data: at 0, or where MARS, SPIM and their RISC-V kin do. */
const BASES = [0, 0x10010000, 0x2000, 0x10000000, 0x80000000, 0x1000, 0x10000];

/** A CPU that is known to run. */
export interface Running extends Fetching {
  isa: Isa;
  loader: Loader;
  offset: number;
  registers?: Storage;
  ports: RegisterPort[];
}

export interface Data {
  board: Board;
  ram: Storage;
  /** The byte address of the word at `offset`. */
  base: number;
  offset: number;
  packing?: Packing;
  /** It is supplied, and the core has no byte enables to store part of a word with. */
  lacksLanes?: boolean;
}

function wordsOf({ isa, loader }: Running, base: number, access: (sketch: Sketch) => Sketch): number[] | undefined {
  const sketch = new Sketch(base === 0 ? isa : fitIsa(isa, { data: { base } })).put([loader.word(1, TAG)]).idle(GAP);
  return access(sketch).program && sketch.words;
}

/** A program that stores twice, away from the words that it stands in. */
export function storing(cpu: Running, base: number): number[] | undefined {
  return wordsOf(cpu, base, (sketch) => sketch.store(1, WORD).store(1, WORD + 1));
}

/** The entries that get the tag or its lowest byte, and those that get its second byte. */
function hitsOf(cpu: Running, words: number[]): { storage: Storage; index: number; lane: number }[] {
  const { board, registers } = cpu;
  const run = programRun(cpu, cpu.isa, cpu.offset, words);
  const hits = new Map<string, { storage: Storage; index: number; lane: number }>();
  for (let cycle = 0; cycle < cyclesFor(words); cycle++, run.step()) {
    for (const storage of board.storages.filter(({ name }) => name !== registers?.name)) {
      for (const write of run.machine.writesTo(board.model.memories.get(storage.name) as Memory)) {
        if (write.kind === 'fill') continue;
        const [index, value] = [write.address.value, write.value.value & (write.mask?.value ?? -1n)].map(Number);
        const lane = value === TAG || value === (TAG & 0xff) ? 0 : value === TAG >> 8 ? 1 : -1;
        if (lane >= 0) hits.set(`${storage.name} ${index} ${lane}`, { storage, index, lane });
      }
    }
  }
  return [...hits.values()].sort((a, b) => b.storage.size - a.storage.size);
}

function inside(cpu: Running, base: number): Data | undefined {
  const words = storing(cpu, base);
  const hits = words ? hitsOf(cpu, words) : [];
  const [first, second] = hits.filter(
    ({ storage, lane }) => lane === 0 && storage === hits.find((hit) => hit.lane === 0)?.storage,
  );
  if (!second) return undefined;
  const { storage, index } = first;
  const stride = second.index - index;
  const lanes = stride === 1 && storage.width === 8 ? lanesBeside(storage, cpu.board.storages) : undefined;
  const isLittle = hits.some((hit) => hit.lane === 1 && hit.index === index + 1);
  const packing = stride === 1 ? 'plain' : storage.width === 32 ? 'spaced' : isLittle ? 'little' : 'big';
  if ((stride !== 1 && stride !== 4) || (packing === 'plain' && storage.width !== 32 && !lanes)) return undefined;
  const parts = lanes ? (lanes[0] === storage ? lanes : lanes.toReversed()) : [storage];
  const { board, storage: ram } = asWords(cpu.board, parts, packing);
  const offset = Math.floor(index / stride) - WORD;
  return offset >= 0 ? { board, ram, base, offset, packing, lacksLanes: storage.lacksLanes } : undefined;
}

/** The outputs that show a store, told from what they show of a load and of idle words. */
function storeBus(cpu: Running, base: number) {
  const { outputs } = cpu.board;
  const programs = [
    wordsOf(cpu, base, (sketch) => sketch.store(1, WORD)),
    wordsOf(cpu, base, (sketch) => sketch.load(2, WORD)),
  ];
  if (!programs[0] || !programs[1]) return [];
  const [stored, loaded] = (programs as number[][]).map((words) =>
    record(programRun(cpu, cpu.isa, cpu.offset, words), outputs, cyclesFor(words)),
  );
  const strobes = outputs.flatMap((term, i) => {
    const [resting] = loaded[i];
    const cycle = stored[i].findIndex((value) => value !== resting);
    return term.width <= 4 && cycle >= 0 && loaded[i].every((value) => value === resting)
      ? { term, resting, cycle }
      : [];
  });
  return strobes
    .sort((a, b) => a.term.width - b.term.width)
    .flatMap(({ term, resting, cycle }) => {
      const showing = (value: number) =>
        outputs.filter(({ width }, i) => width <= 32 && stored[i][cycle] === value % 2 ** width);
      const value = showing(TAG).find(({ width }) => width === 32);
      const lanes = showing(0xf).find(({ width }) => width === 4);
      const port: StorePort | undefined = value && { enable: ne(term, resting), value, lanes };
      return [2, 0].flatMap((shift) => {
        const addresses = showing((base / 4 + WORD) << shift).filter(({ width }) => width >= 5);
        return port ? addresses.map((output) => ({ port, output, shift })) : [];
      });
    });
}

function loadsBack(cpu: Running, { board, base }: Data): boolean {
  const words = wordsOf(cpu, base, (sketch) =>
    sketch
      .store(1, WORD)
      .store(0, WORD + 1)
      .idle(GAP)
      .load(2, WORD)
      .load(3, WORD + 1),
  );
  if (!words) return false;
  // Only what is fetched is replaced, since the memory may hold the data too.
  const run = programRun({ ...cpu, board }, cpu.isa, cpu.offset, words, 8);
  const writes = writesOf(run, cpu.ports, words.length + 4);
  return [TAG, 0].every((value, i) => writes.findLast(([register]) => register === 2 + i)?.[1] === value);
}

function* atPorts(cpu: Running): Iterable<Data> {
  const { bus, rom } = cpu;
  const shared = sharedBase(cpu);
  for (const { port, output, shift } of storeBus(cpu, 0)) {
    const lacksLanes = !port.lanes;
    if (output === bus?.output) {
      yield { board: withStores(cpu.board, rom, port), ram: rom, base: shared, offset: shared / 4, lacksLanes };
      continue;
    }
    for (const input of openInputs(cpu.board, (width) => width === 32)) {
      for (const isLate of bus?.isLate ? [true, false] : [false, true]) {
        const supplied = supply(cpu.board, 'supplied data', { input, output, shift, isLate });
        if (!supplied) continue;
        const { board, storage: ram } = supplied;
        yield { board: withStores(board, ram, port), ram, base: 0, offset: 0, lacksLanes };
      }
    }
  }
}

/** Where one memory holds both, programs get its lower half and data its upper. */
function sharedBase({ rom }: Running): number {
  return 4 * 2 ** Math.floor(Math.log2((rom.offset ?? 0) + rom.size) - 1);
}

/** A memory that no store reaches is taken as it is, since storing may be what is broken. `stated` is the adapter's base. */
export function findData(cpu: Running, stated?: number): Data | undefined {
  const { board, rom, registers } = cpu;
  const writable = findWritable(board, board.storages, undefined, registers).data;
  for (const base of writable.length === 0 ? [] : stated === undefined ? BASES : [stated]) {
    const data = inside(cpu, base);
    if (data?.ram.name !== rom.name || stated !== undefined) {
      if (data) return data;
      continue;
    }
    const half = sharedBase(cpu);
    return { ...data, base: base - 4 * data.offset + half, offset: half / 4 };
  }
  const supplied = [...atPorts(cpu)];
  const [ram] = writable.filter(({ width, name }) => width === 32 && name !== rom.name);
  return (
    supplied.find((data) => loadsBack(cpu, data)) ??
    supplied[0] ??
    (ram && { board, ram, base: stated ?? 0, offset: ram.offset ?? 0 })
  );
}
