import { elaborateTo, type Scope } from '../../core/expression/elaborate.js';
import { type Diagnostic, formatPosition, InputError, type Position, reject } from '../../core/input/diagnostic.js';
import { variable } from '../../core/model/build.js';
import { emptyModel, type Input, type Wire } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';

/** How many signals in a row may each wait for a later one's width. */
const MAX_CHAIN = 200;

export interface Definition {
  at: Position;
  /** Without it, the width is that of the value. */
  width?: number;
  role?: Wire['role'];
  /** Called once, when every name of the design is known. */
  build(): Term;
}

interface MemoryReader {
  addressWidth: number;
  read(address: Term): Term;
}

/** Abandons work that depends on something whose error has been reported already. */
export function abandon(): never {
  throw new InputError([]);
}

/** A model under construction. Names may be used before they are defined, and errors are collected, not thrown. */
export class Netlist {
  readonly model = emptyModel();
  readonly diagnostics: Diagnostic[] = [];
  /** The names that some expression has read. */
  readonly used = new Set<string>();
  readonly memories = new Map<string, MemoryReader>();
  /** False once a register, a memory or a wire could not be built. */
  isComplete = true;
  private readonly places = new Map<string, Position>();
  private readonly definitions = new Map<string, Definition>();
  /** What each name reads as. A name whose definition failed is present without a term. */
  private readonly terms = new Map<string, Term | undefined>();
  private readonly aliases = new Map<string, string>();
  private readonly jobs: (() => void)[] = [];
  private readonly chain: string[] = [];

  /** Runs `work`, and keeps the errors that it throws. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.diagnostics.push(...error.diagnostics);
      return undefined;
    }
  }

  succeeds(work: () => unknown): boolean {
    return this.attempt(() => [work()]) !== undefined;
  }

  error(at: Position, message: string, remedy: string): void {
    this.diagnostics.push({ severity: 'error', message, remedy, at });
  }

  warn(at: Position, message: string, remedy: string): void {
    this.diagnostics.push({ severity: 'warning', message, remedy, at });
  }

  has(name: string): boolean {
    return this.places.has(name);
  }

  /** The names under `prefix` that a user can write, without it. */
  names(prefix: string): string[] {
    const within = [...this.places.keys()].filter((name) => name.startsWith(prefix));
    return within
      .map((name) => name.slice(prefix.length))
      .filter((name) => /^[\w.]+$/.test(name) && !/\bis\./.test(name));
  }

  /** Adds a wire. */
  define(name: string, definition: Definition): void {
    this.claim(name, definition.at);
    this.definitions.set(name, definition);
    if (definition.width !== undefined) this.terms.set(name, variable(name, definition.width));
    this.later(() => this.build(name));
  }

  /** Adds a name that reads as `term`, such as a register's. Without a term, expressions that read it are abandoned. */
  declare(name: string, at: Position, term?: Term): void {
    this.claim(name, at);
    this.terms.set(name, term);
  }

  /** Lets `spelling`, in any letter case, stand for `name` wherever nothing else has that spelling. */
  alias(spelling: string, name: string): void {
    if (!this.aliases.has(spelling.toLowerCase())) this.aliases.set(spelling.toLowerCase(), name);
  }

  input(name: string, input: Input): Term {
    this.model.inputs.set(name, input);
    return variable(name, input.width);
  }

  /** Fresh `x` bits, named after the wire that is being built. */
  unknown(width: number, at: Position): Term {
    const stem = `x:${this.chain.at(-1) ?? ''}`;
    let name = stem;
    for (let count = 2; this.model.inputs.has(name); count++) name = `${stem}#${count}`;
    return this.input(name, { width, kind: 'unknown', at });
  }

  /** What a name of the model reads as, or undefined if there is no such name. */
  signal(spelling: string): Term | undefined {
    const name = this.has(spelling) ? spelling : this.aliases.get(spelling.toLowerCase());
    if (name === undefined) return undefined;
    this.used.add(name);
    if (!this.terms.has(name)) this.build(name);
    return this.terms.get(name) ?? abandon();
  }

  /** The names of the block at `prefix`: empty for the top level, `ALU.` inside that unit. */
  scope(prefix = ''): Scope {
    const scope: Scope = {
      value: (name, at) => {
        if (this.memories.has(prefix + name)) reject(at, `${name} is a memory`, `read a word with ${name}[address]`);
        return this.signal(prefix + name) ?? (name === 'reset' ? this.signal(name) : undefined);
      },
      element: (name, index) => {
        const memory = this.memories.get(prefix + name);
        return memory?.read(elaborateTo(index, scope, memory.addressWidth, `an address of ${name}`));
      },
      unknown: (width, at) => this.unknown(width, at),
      names: () => this.names(prefix),
    };
    return scope;
  }

  /** Puts off work that reads signals until all are defined. */
  later(job: () => void): void {
    this.jobs.push(job);
  }

  /** Builds every wire and does the work that was put off. */
  finish(): void {
    for (const job of this.jobs) if (!this.succeeds(job)) this.isComplete = false;
    this.jobs.length = 0;
  }

  private claim(name: string, at: Position): void {
    const first = this.places.get(name);
    if (first) reject(at, `${name} is driven twice, here and at ${formatPosition(first)}`, 'rename or remove one');
    this.places.set(name, at);
  }

  private build(name: string): void {
    const definition = this.definitions.get(name);
    if (!definition) return;
    const { at, role, width } = definition;
    if (this.chain.includes(name)) rejectLoop(this.chain.slice(this.chain.indexOf(name)), at);
    if (this.chain.length >= MAX_CHAIN) {
      reject(at, `${name} ends a chain of over ${MAX_CHAIN} signals`, 'define signals before those that read them');
    }
    this.chain.push(name);
    const value = this.attempt(definition.build);
    this.chain.pop();
    this.definitions.delete(name);
    if (value) this.model.wires.set(name, { value, at, role });
    else this.isComplete = false;
    if (width === undefined) this.terms.set(name, value && variable(name, value.width));
  }
}

/** Each of `names` reads the next, and the last reads the first. */
export function rejectLoop(names: string[], at: Position | undefined): never {
  return reject(at, `combinational loop: ${[...names, names[0]].join(' <- ')}`, 'break it with a register');
}
