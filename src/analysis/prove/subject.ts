import { watchedTerms } from '../../core/model/cpu.js';
import type { TestCase } from '../../core/model/execution.js';
import type { Proof } from '../../core/result/proof.js';
import { Machine } from '../../engine/machine.js';
import type { Design } from '../../isa/design/design.js';
import { Idioms } from '../../trial/idioms.js';
import type { ProofBudget } from './obligation.js';
import { portsOf, type Streams } from './state/ports.js';

/** Replays a program, and keeps it as a finding against the named proof if it is defined and really goes wrong. */
export type Confirm = (test: TestCase, refutes: string) => boolean;

/** A design under proof, with what all its proofs share. */
export class Subject {
  readonly idioms: Idioms;
  /** Words whose writes show that control arrived where it should, went astray, or passed through a delay slot. */
  readonly marks: { arrived: number; astray: number; delayed: number };
  readonly ports: Streams;
  private compiled?: Machine;

  constructor(
    readonly design: Design,
    readonly budget: ProofBudget,
    readonly confirm: Confirm,
  ) {
    this.ports = portsOf(design.cpu);
    this.idioms = new Idioms(design.isa);
    const [arrived = 0, astray = 0, delayed = 0] = [0, 1, 2].map((number) => this.idioms.mark(number, this.markStream));
    this.marks = { arrived, astray, delayed };
  }

  /** The stream in which marks are made: the registers', unless only the store bus can be watched. */
  get markStream(): 'registers' | 'memory' {
    return this.design.cpu.registerWrites.length > 0 ? 'registers' : 'memory';
  }

  get machine(): Machine {
    const { cpu } = this.design;
    this.compiled ??= new Machine(cpu.model, watchedTerms({ ...cpu, interrupt: undefined }));
    return this.compiled;
  }
}

const UNCONFIRMED = 'the solver found a state in which it fails, but no program was found that shows this';

/** The solver's word alone never refutes, since no program may be able to reach its state. */
export function backedBy(refuted: Proof, confirmed: boolean): Proof {
  return confirmed ? { ...refuted, scope: undefined } : { ...refuted, status: 'unknown', scope: UNCONFIRMED };
}

export function isUnconfirmed({ scope }: Proof): boolean {
  return scope === UNCONFIRMED;
}
