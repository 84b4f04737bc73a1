/**
 * Tells an instruction that is broken from one that was never meant. Both may do nothing, or what another does, but only
 * for the first is there a signal that singles out its opcode.
 */
import { and, concat, FALSE, not, or, TRUE } from '../core/model/build.js';
import { type Cpu, watchedTerms } from '../core/model/cpu.js';
import { flattener } from '../core/model/frame.js';
import { termsOf } from '../core/model/model.js';
import type { Term } from '../core/model/term.js';
import { postorder } from '../core/model/walk.js';
import { Runner } from '../engine/sim/runner.js';
import type { Isa } from '../isa/spec/isa.js';
import { runWords } from './probes.js';

/** A test that stands beside one of data still counts, since that other one may be what is broken. */
function testsField({ op, args }: Term): boolean {
  return op === 'and' ? args.every(testsField) : op === 'eq' && args[1].op === 'const' && args[1].width <= 8;
}

/** For each term that can test an opcode: that it holds, and that the circuit is listening to it. */
function testsOf(cpu: Cpu): Term[] {
  const { registers, memories } = cpu.model;
  const nexts = [...registers.values()].map(({ next }) => next);
  const writes = [...memories.values()].flatMap((memory) => memory.writes.flatMap(termsOf));
  const roots = [...watchedTerms(cpu), ...nexts, ...writes].map(flattener(cpu.model));
  const heard = new Map(roots.map((root) => [root, TRUE]));
  const tests: Term[] = [];
  for (const term of postorder(roots).reverse()) {
    const { op, args, width } = term;
    const when = heard.get(term) as Term;
    const isGate = op === 'and' && width === 1;
    for (const [i, arg] of args.entries()) {
      const beside = isGate && testsField(args[1 - i]) ? args[1 - i] : TRUE;
      const chosen = op === 'mux' && i > 0 ? (i === 1 ? args[0] : not(args[0])) : beside;
      heard.set(arg, or(heard.get(arg) ?? FALSE, and(when, chosen)));
    }
    if (isGate || (op === 'eq' && args[1].op === 'const')) tests.push(and(term, when));
    else if (op === 'or' && width === 1) tests.push(and(not(term), when));
  }
  return [...new Set(tests)];
}

export class Decoding {
  private readonly runner: Runner;
  private readonly size: number;

  constructor(
    cpu: Cpu,
    private readonly isa: Isa,
  ) {
    const tests = [TRUE, ...testsOf(cpu)];
    this.size = Math.ceil(tests.length / 32);
    const packed = Array.from({ length: this.size }, (_, i) => concat(...tests.slice(32 * i, 32 * i + 32)));
    this.runner = new Runner({ cpu, isa }, packed);
  }

  /** Whether some test holds for longer while `word` runs than while any of `others` does. */
  singlesOut(word: number, others: number[]): boolean {
    const logs = [word, ...others].map((each) => this.logOf(each));
    const length = Math.min(...logs.map((log) => log.length));
    const [own, ...rest] = logs.map((log) => this.counts(log.subarray(0, length)));
    return own.some((count, test) => rest.every((other) => other[test] < count));
  }

  private logOf(word: number): Uint32Array {
    const { idle } = this.isa;
    runWords(this.runner, [idle, idle, word, idle, idle, idle]);
    const { entries, count } = this.runner.watched;
    return entries.slice(0, count * this.size);
  }

  private counts(log: Uint32Array): Uint16Array {
    const counts = new Uint16Array(32 * this.size);
    for (const [at, word] of log.entries())
      for (let bits = word; bits !== 0; bits &= bits - 1) counts[32 * (at % this.size) + Math.clz32(bits & -bits)]++;
    return counts;
  }
}
