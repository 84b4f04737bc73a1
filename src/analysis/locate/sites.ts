/** The places of a model at which an experiment can put another value. */

import type { Position } from '../../core/input/diagnostic.js';
import { entry } from '../../core/maps.js';
import { type Cpu, watchedTerms } from '../../core/model/cpu.js';
import { copyModel, type Model } from '../../core/model/model.js';
import { Term } from '../../core/model/term.js';
import { postorder } from '../../core/model/walk.js';

const TERMS_PER_SITE = 4;

/** A wire, a register's next value, or one part of a memory's write port. */
export interface Site {
  term: Term;
  at?: Position;
  /** The wire, register or memory. */
  owner: string;
  port?: { index: number; part: string };
}

/** New terms for some sites, by their keys. The key of a wire or register is its name. A new key adds a register. */
export type Values = Map<string, Term>;

export class Sites {
  readonly all = new Map<string, Site>();
  /** The keys of the sites that can reach something observable. */
  readonly live = new Set<string>();
  /** How many usual sites the live ones amount to. One site may hold a whole multiplier of gates. */
  readonly weight: number;
  /** Numbers the wires so that each comes after those that it reads. */
  readonly order = new Map<string, number>();
  /** For each name, the keys of the sites that read it. */
  private readonly readers = new Map<string, string[]>();

  constructor(readonly cpu: Cpu) {
    const { wires, registers, memories } = cpu.model;
    for (const [owner, { value, at }] of wires) this.all.set(owner, { term: value, at, owner });
    for (const [owner, { next, at }] of registers) this.all.set(owner, { term: next, at, owner });
    for (const [owner, { writes, at }] of memories) {
      for (const [index, write] of writes.entries()) {
        for (const [part, term] of Object.entries(write)) {
          if (term instanceof Term)
            this.all.set(`${owner} ${index} ${part}`, { term, at, owner, port: { index, part } });
        }
      }
    }
    const reads = new Map<string, string[]>();
    for (const [key, { term, owner }] of this.all) {
      const names = namesIn([term]);
      entry(reads, owner, () => []).push(...names);
      for (const name of names) this.readers.get(name)?.push(key) ?? this.readers.set(name, [key]);
    }
    const reached = new Set(namesIn(watchedTerms(cpu)));
    for (const owner of reached) for (const name of reads.get(owner) ?? []) reached.add(name);
    for (const [key, { owner }] of this.all) if (reached.has(owner)) this.live.add(key);
    const terms = postorder([...this.live].map((key) => (this.all.get(key) as Site).term));
    this.weight = Math.max(this.live.size, terms.length / TERMS_PER_SITE);
    const waiting = new Map(
      [...wires.keys()].map((name) => [name, reads.get(name)?.filter((used) => wires.has(used)).length ?? 0]),
    );
    for (const [name, count] of waiting) if (count === 0) this.order.set(name, this.order.size);
    for (const name of this.order.keys()) {
      for (const reader of this.readersOf(name).filter((key) => wires.has(key))) {
        waiting.set(reader, (waiting.get(reader) as number) - 1);
        if (waiting.get(reader) === 0) this.order.set(reader, this.order.size);
      }
    }
  }

  readersOf(name: string): readonly string[] {
    return this.readers.get(name) ?? [];
  }

  isUndriven(key: string): boolean {
    const { inputs, wires } = this.cpu.model;
    return inputs.get(wires.get(key)?.value.name ?? '')?.kind === 'unknown';
  }

  /**
   * The wires that depend on a site in the same cycle, itself included. Reading one there would close a loop. They may be
   * very many, so those that come after `last` in `order` can be left out.
   */
  downstream(key: string, last = Infinity): Set<string> {
    const counts = (name: string): boolean => this.placeOf(name) >= 0 && this.placeOf(name) <= last;
    const cone = new Set(counts(key) ? [key] : []);
    for (const name of cone) for (const reader of this.readersOf(name)) if (counts(reader)) cone.add(reader);
    return cone;
  }

  /** Whether the terms have the widths of their sites, and close no loop. */
  admits(values: Values): boolean {
    return [...values].every(([key, term]) => {
      const names = namesIn([term]);
      const last = names.reduce((most, name) => Math.max(most, this.placeOf(name)), -1);
      const cone = this.downstream(key, last);
      return term.width === (this.all.get(key)?.term ?? term).width && !names.some((name) => cone.has(name));
    });
  }

  /** A copy of the model with other terms at some sites. */
  holding(values: Values): Model {
    const model = copyModel(this.cpu.model);
    for (const [key, term] of values) {
      const { owner, port } = this.all.get(key) ?? { owner: key };
      const [wire, register, memory] = [model.wires.get(key), model.registers.get(key), model.memories.get(owner)];
      if (port && memory) {
        const writes = memory.writes.with(port.index, { ...memory.writes[port.index], [port.part]: term });
        model.memories.set(owner, { ...memory, writes });
      } else if (wire) model.wires.set(key, { ...wire, value: term });
      else if (register) model.registers.set(key, { ...register, next: term });
      else model.registers.set(key, { width: term.width, next: term, initial: 0n });
    }
    return model;
  }

  /** In `order`, or -1 for what is no wire. */
  private placeOf(name: string): number {
    return this.order.get(name) ?? (this.cpu.model.wires.has(name) ? Infinity : -1);
  }
}

/** The signals and memories that terms read. */
export function namesIn(terms: Iterable<Term>): string[] {
  return postorder(terms).flatMap(({ op, name }) => (op === 'var' || op === 'read' ? name : []));
}
