/** Finds a CPU in a circuit that follows no convention, by trying what could be its reset and its program until it runs. */
import { resize, slice, sub, variable } from '../../core/model/build.js';
import type { Cpu } from '../../core/model/cpu.js';
import type { Term } from '../../core/model/term.js';
import { Machine } from '../../engine/machine.js';
import { memoryPortsOf, registerPortsOf } from '../../frontend/adapter/wiring.js';
import type { Isa } from '../../isa/spec/isa.js';
import { Sketch } from '../../trial/sketch.js';
import { loadersOf } from '../loaders.js';
import { extentOf, findWritable, isClearedBy, type Storage } from '../memories.js';
import { isFixedByReset } from '../power-on.js';
import { registerFilePorts } from '../register-file.js';
import type { Found } from '../standard.js';
import { type Board, type Fetching, openInputs, withInputs } from './board.js';
import { type Data, findData, type Running, storing } from './data.js';
import { programPlaces } from './program.js';
import { counters, cyclesFor, firstFetch, programRun, record, runOf, startOf, writesOf } from './running.js';
import { rvfiPorts } from './rvfi.js';
import { type Started, startsOf } from './starts.js';

/** Words left blank between the program and the data of one memory, for a pipeline to fetch while it drains. */
const MARGIN = 8;
const PAGE = 0x400;

/** What an adapter or a circuit's pins have said. The rest is looked for. */
export interface Given extends Partial<Pick<Cpu, 'fetch' | 'registerWrites' | 'memoryWrites'>> {
  rom?: string;
  registers?: string;
  /** The port that `registerWrites` come from, if the CPU reports them itself. */
  report?: string;
  resetCycles?: number;
  dataBase?: number;
  /** The design is known to be of the one instruction set given, so it need not show that it runs. */
  isTrusted?: boolean;
}

export interface Search {
  cpu: Cpu;
  /** The instruction set that it runs. */
  isa: Isa;
  found: Found;
  notes: string[];
  /** How many words after reset are passed over, or run more than once. */
  lead: number;
  data?: Pick<Data, 'packing' | 'lacksLanes'>;
  /** Its parts, by the names that an adapter would give them. */
  names: { reset?: string; rom: string; ram?: string; registers?: string; pc?: string; report?: string };
}

/** How far a search came that found no CPU. */
export type Progress = Partial<Search['names']>;

interface Candidate extends Running {
  lead: number;
  reset?: string;
}

/** With a memory that answers in the wrong cycle, straight code may run, but no jump lands where it should. */
function jumpLands(cpu: Running): boolean {
  const mark = (register: number): number[] => [cpu.loader.word(register, 1)];
  const sketch = new Sketch(cpu.isa).put(mark(1)).jump(6);
  sketch.idle(4 - sketch.words.length).put([2, 3, 4, 5].flatMap(mark));
  const writes = writesOf(programRun(cpu, cpu.isa, cpu.offset, sketch.words), cpu.ports, sketch.words.length);
  return [...new Set(writes.map(([register]) => register))].slice(0, 3).join() === '1,4,5';
}

function tryPlace(
  fetching: Fetching,
  isa: Isa,
  given: Given,
  registers: Storage | undefined,
  progress: Progress,
): Candidate | undefined {
  const fetched = firstFetch(fetching, isa);
  if (fetched === undefined) return undefined;
  progress.rom = fetching.rom.name;
  const { board, rom } = fetching;
  const loaders = loadersOf(isa);
  const known = given.registerWrites ?? (registers && registerPortsOf(board.model, registers.name));
  const place = { memory: rom.name, offset: Math.round(fetched / 8) * 8 };
  for (const loader of loaders) {
    const ports =
      known ??
      registerFilePorts({ ...board, rom: place, fetch: fetchOf(fetching.address, place.offset) }, isa, [loader]);
    const start = startOf(fetching, ports, loader, fetched);
    if (start) return { ...fetching, ...start, isa, loader, registers, ports };
  }
  const isComplete = given.isTrusted && (known ?? given.memoryWrites) && loaders.length > 0;
  return isComplete
    ? { ...fetching, ...place, lead: 0, isa, loader: loaders[0], registers, ports: known ?? [] }
    : undefined;
}

function fetchOf(index: Term, offset: number): Term {
  return sub(resize(index, 32), offset);
}

function tryStart(
  { board, reset, isGuess }: Started,
  isa: Isa,
  given: Given,
  progress: Progress,
): Candidate | undefined {
  const named = board.storages.find(({ name }) => name === given.registers);
  const { registers } = findWritable(board, board.storages, undefined, named);
  progress.registers = registers?.name;
  const running: Candidate[] = [];
  for (const fetching of programPlaces(board, isa, registers, given.rom)) {
    if (running.length > 0 && !fetching.bus) break;
    const candidate = tryPlace(fetching, isa, given, registers, progress);
    if (!candidate || (isGuess && !isFixedByReset(fetching.board, fetching.address))) continue;
    if (!fetching.bus || (candidate.lead === 0 && jumpLands(candidate))) return { ...candidate, reset };
    running.push({ ...candidate, reset });
  }
  return running.find(jumpLands) ?? running[0];
}

/** The registers behind the fetch address that count on while a program stores, the widest first. */
function programCounters(cpu: Running, base: number) {
  const { model } = cpu.board;
  const behind = [...new Machine(model, [cpu.address]).registers].map(([name, { width }]) => variable(name, width));
  const wide = behind.filter(({ width }) => width >= 5 && width <= 32).sort((a, b) => b.width - a.width);
  const words = storing(cpu, base) ?? [cpu.isa.idle];
  const values = record(
    programRun(cpu, cpu.isa, cpu.offset, words),
    wide,
    Math.min(cyclesFor(words), cpu.rom.size * 2),
  );
  const isNear = ({ shift, first }: { shift: number; first: number }): boolean =>
    (((first >>> shift) - cpu.offset + 8) & 0xff) <= 16;
  return counters(wide, values)
    .filter(isNear)
    .sort((a, b) => b.shift - a.shift || b.first - a.first || a.term.name.length - b.term.name.length);
}

function assemble(candidate: Candidate, given: Given): Search {
  const { isa, offset, lead, registers, ports, address, reset } = candidate;
  const data = findData(candidate, given.dataBase);
  const wired = data?.board ?? candidate.board;
  const idle = openInputs(wired, () => true);
  const { model, notes } = withInputs(
    wired,
    idle.map((name) => [name, 0]),
  );
  const ram = data && { memory: data.ram.name, offset: data.offset };
  const isShared = data?.ram.name === candidate.rom.name;
  const [counter] = programCounters({ ...candidate, board: wired }, data?.base ?? 0);
  const hasOnePort = isShared && new Set(candidate.rom.reads.map((read) => read.address)).size === 1;
  const index =
    hasOnePort && counter ? resize(slice(counter.term, counter.term.width - 1, counter.shift), address.width) : address;
  const page = counter ? Math.round((counter.first * (counter.shift ? 1 : 4)) / PAGE) * PAGE : 4 * offset;
  const rom = extentOf(model, candidate.rom, offset);
  // A PC that starts one word early shows as the ROM's last, which programs must then stay clear of.
  const startsAtEnd =
    runOf(candidate, () => isa.idle).value(address) >= offset + rom.reachable - MARGIN && rom.reachable > 2 * MARGIN;
  const room = isShared && data.offset > offset ? data.offset - offset : rom.reachable;
  const textWords = room - (isShared || startsAtEnd ? MARGIN : 0);
  const cpu: Cpu = {
    model,
    timing: 'pipelined',
    reset: wired.reset,
    rom: { memory: candidate.rom.name, offset },
    ram,
    fetch: given.fetch ?? fetchOf(index, offset),
    registerWrites: ports,
    memoryWrites: given.memoryWrites ?? (ram ? memoryPortsOf(model, ram, data.base) : []),
    mayRepeat: true,
  };
  return {
    cpu,
    isa,
    lead,
    data,
    notes: [...notes, ...(idle.length > 0 ? [`Inputs held at 0: ${idle.join(', ')}.`] : [])],
    found: {
      rom: { ...rom, declared: isShared ? textWords : rom.declared, reachable: textWords },
      ram: data && extentOf(model, data.ram, data.offset),
      dataBase: data?.base,
      textBase: (page - (page % PAGE) + ((4 * offset) % PAGE)) % 2 ** 32,
      startsZero: { registers: isClearedBy(cpu, registers), data: !isShared && isClearedBy(cpu, data?.ram) },
    },
    names: {
      reset,
      rom: candidate.rom.name,
      ram: data?.ram.name,
      registers: registers?.name,
      report: given.report,
      pc: index === address ? undefined : counter.term.name,
    },
  };
}

/** `isas` are the instruction sets that it may run, each with all of its catalog. */
export function findCpu(board: Board, isas: Isa[], stated: Given = {}): Search | { progress: Progress } {
  const reported = stated.registerWrites ? undefined : rvfiPorts(board);
  const given = reported ? { ...stated, registerWrites: reported, report: 'the registers (through RVFI)' } : stated;
  const progress: Progress = {};
  for (const started of startsOf(board, given.resetCycles)) {
    progress.reset ??= started.isGuess ? undefined : started.reset;
    for (const isa of isas) {
      const candidate = tryStart(started, isa, { ...given, isTrusted: false }, progress);
      if (candidate && (!started.hasHandshake || jumpLands(candidate))) return assemble(candidate, given);
    }
  }
  for (const started of given.isTrusted ? startsOf(board, given.resetCycles) : []) {
    const candidate = tryStart(started, isas[0], given, progress);
    if (candidate) return assemble(candidate, given);
  }
  return { progress };
}
