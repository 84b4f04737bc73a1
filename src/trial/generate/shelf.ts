/** Keeps batches of programs and their golden traces, for the designs of one thread that would be given the same ones. */
import { DIALECT_KEYS } from '../../isa/spec/dialect.js';
import type { Isa } from '../../isa/spec/isa.js';
import type { GeneratorOptions, Source } from './generator.js';
import { PackedCase } from './packed.js';

/** Room for the default budget of one pipeline. */
const MAX_BYTES = 128 << 20;
const MAX_SHELVES = 16;

interface Shelf {
  /** The number of the first who asked. Nothing is kept until another does, so a lone run pays nothing. */
  first: number;
  batches: Map<string, PackedCase[]>;
  bytes: number;
}

/** The one last used comes last. */
const shelves = new Map<string, Shelf>();
const numbers = new WeakMap<object, number>();
let count = 0;

function numberOf(thing: object): number {
  if (!numbers.has(thing)) numbers.set(thing, count++);
  return numbers.get(thing) as number;
}

/** A spec that is read again has new parts, so nothing stale is reused. Fitting it to a design keeps them. */
function keyOf(isa: Isa, options: GeneratorOptions): string {
  const { definitions, functions, procedures, state, exceptions = state } = isa.spec;
  const parts = [
    functions,
    procedures,
    state,
    exceptions,
    ...isa.instructions.map(({ name }) => definitions.get(name) ?? {}),
  ];
  const { text, data, startsZero, idle, devices } = isa;
  return JSON.stringify([
    parts.map(numberOf),
    DIALECT_KEYS.map((key) => isa[key]),
    text,
    data,
    isa.spec.registers,
    startsZero,
    idle,
    devices,
    options,
  ]);
}

/** Drops the shelves that were used longest ago, until `kept` may grow. */
function makeRoom(kept: Shelf): boolean {
  const total = (): number => [...shelves.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  for (const [key, shelf] of shelves) {
    if (shelf !== kept && (total() > MAX_BYTES || shelves.size > MAX_SHELVES)) shelves.delete(key);
  }
  return total() <= MAX_BYTES;
}

export interface Request {
  asker: object;
  isa: Isa;
  options: GeneratorOptions;
  /** What else decides the batch. */
  batch: string;
}

/** Undefined if the batch is not worth keeping. `draw` runs the source that it is given once for each program. */
export function shelved(
  { asker, isa, options, batch }: Request,
  source: Source,
  draw: (recording: Source) => void,
): PackedCase[] | undefined {
  const key = keyOf(isa, options);
  const shelf = shelves.get(key) ?? { first: numberOf(asker), batches: new Map(), bytes: 0 };
  shelves.delete(key);
  shelves.set(key, shelf);
  if (shelf.batches.has(batch)) return shelf.batches.get(batch);
  if (!makeRoom(shelf) || shelf.first === numberOf(asker)) return undefined;
  const programs: PackedCase[] = [];
  draw({
    generate(seed) {
      const test = source.generate(seed);
      programs.push(new PackedCase(test, source.expected, isa.idle));
      return test;
    },
  });
  shelf.batches.set(batch, programs);
  for (const program of programs) shelf.bytes += program.bytes;
  return programs;
}
