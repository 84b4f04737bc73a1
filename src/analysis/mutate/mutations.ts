import type { Position } from '../../core/input/diagnostic.js';
import { and, FALSE, or, rebuild } from '../../core/model/build.js';
import { findLoop } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { postorder, variablesOf } from '../../core/model/walk.js';
import type { Design } from '../../isa/design/design.js';
import { Random } from '../../trial/random.js';
import { editsOf, flips, type MutationKind } from './edits.js';
import { isGenerated, phrase } from './phrase.js';
import { type Site, sitesOf } from './sites.js';

export interface Mutation {
  kind: MutationKind;
  description: string;
  at?: Position;
}

export interface Mutant extends Mutation {
  design: Design;
}

/** A change to one site. There are thousands, so their text and their models are made only when wanted. */
interface Candidate {
  site: Site;
  kind: MutationKind;
  /** A part of the site's value, and what takes its place. */
  term: Term;
  replacement: Term;
  /** Stands in for quoting the two terms. */
  wording?: string;
}

function replaced(root: Term, term: Term, replacement: Term): Term {
  const changed = new Map([[term, replacement]]);
  for (const user of postorder([root])) {
    if (!user.args.some((arg) => changed.has(arg))) continue;
    changed.set(
      user,
      rebuild(
        user,
        user.args.map((arg) => changed.get(arg) ?? arg),
      ),
    );
  }
  return changed.get(root) as Term;
}

type TablePart = 'control-cell' | 'stall' | 'bypass' | 'column' | 'output';

/** The wires that a YAML design's tables stand for. Their gates are the tool's, so only what the user wrote changes. */
function tableParts({ structure, pipeline }: Design): Map<string | undefined, TablePart> {
  const parts = new Map<string | undefined, TablePart>();
  const mark = (part: TablePart, rows: { cells: { wire?: string }[] }[] = []): void => {
    for (const { wire } of rows.flatMap(({ cells }) => cells)) parts.set(wire, part);
  };
  for (const { table, signals, driver, forms } of structure?.controllers ?? []) {
    if (!table || driver !== forms[0].name) continue;
    mark('control-cell', table.rows);
    for (const { line } of table.columns) parts.set(line, 'column');
    for (const { wire } of signals) parts.set(wire, 'output');
  }
  mark('stall', pipeline?.stall?.rows);
  mark('bypass', pipeline?.selectors);
  for (const name of [pipeline?.stall?.signal, ...(pipeline?.selectors.map(({ name }) => name) ?? [])])
    parts.set(name, 'output');
  return parts;
}

function stuckBits(site: Site, random: Random): Candidate[] {
  const term = site.value;
  return [0, 1].map((level) => {
    const index = random.below(term.width);
    const mask = 1n << BigInt(index);
    const wording = `${term.width > 1 ? `bit ${index} is ` : ''}stuck at ${level}`;
    return { site, kind: 'stuck-bit', term, replacement: level ? or(term, mask) : and(term, ~mask), wording };
  });
}

/** Each signal that the site reads, mistaken for one of its width that is read nearby. */
function swaps(site: Site, nearby: Site[], random: Random): Candidate[] {
  const named = (sites: Site[]): Term[] =>
    variablesOf(sites.map(({ value }) => value)).filter(({ name }) => !isGenerated(name));
  const neighbours = named(nearby);
  return named([site]).flatMap((term) => {
    const others = neighbours.filter((other) => other !== term && other.width === term.width);
    return others.length > 0 ? { site, kind: 'swapped-signal', term, replacement: random.pick(others) } : [];
  });
}

function edited(site: Site): Candidate[] {
  return postorder([site.value]).flatMap((term) => editsOf(term).map((edit) => ({ site, term, ...edit })));
}

function candidatesOf(design: Design, random: Random): Candidate[] {
  const { inputs, wires } = design.cpu.model;
  const parts = tableParts(design);
  return sitesOf(design.cpu).flatMap((site, index, sites): Candidate[] => {
    const { name, value: term } = site;
    const part = parts.get(name);
    if (part === 'stall' || part === 'bypass') {
      return [{ site, kind: part, term, replacement: FALSE, wording: `this ${part} is dropped` }];
    }
    if (part === 'output') return stuckBits(site, random);
    if (part === 'column') return edited(site).filter(({ kind }) => kind === 'constant');
    if (term.op === 'const')
      return flips(term).map((replacement) => ({ site, kind: part ?? 'constant', term, replacement }));
    if (term.op === 'var' && inputs.get(term.name)?.kind === 'unknown') return [];
    return [
      ...edited(site),
      ...swaps(site, sites.slice(Math.max(0, index - 2), index + 3), random),
      ...(wires.get(name)?.role === 'internal' ? [] : stuckBits(site, random)),
    ];
  });
}

function shuffled<T>(items: T[], random: Random): T[] {
  const keyed = items.map((item) => ({ item, key: random.bits() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

/** Takes one of each kind in turn, so that a short sample has the rare kinds too. */
function interleaved(candidates: Candidate[]): Candidate[] {
  const counts = new Map<MutationKind, number>();
  const ranked = candidates.map((candidate) => {
    const rank = counts.get(candidate.kind) ?? 0;
    counts.set(candidate.kind, rank + 1);
    return { candidate, rank };
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ candidate }) => candidate);
}

/** The mutants of a design, in an order that the seed decides. */
export class Mutations {
  private readonly candidates: Candidate[];

  constructor(
    private readonly design: Design,
    seed: number,
  ) {
    const random = new Random(seed);
    const changes = candidatesOf(design, random).filter(({ term, replacement }) => term !== replacement);
    this.candidates = interleaved(shuffled(changes, random));
  }

  get count(): number {
    return this.candidates.length;
  }

  /** Undefined if the change closes a combinational loop, or simplifies to none. */
  at(index: number): Mutant | undefined {
    const { design } = this;
    const { site, kind, term, replacement, wording } = this.candidates[index];
    const value = replaced(site.value, term, replacement);
    const model = site.holding(value);
    if (value === site.value || (term.op === 'var' && findLoop(model))) return undefined;
    const change = wording ?? [term, replacement].map((part) => phrase(design.cpu.model, part)).join(' becomes ');
    const description = isGenerated(site.name) ? change : `${site.name}: ${change}`;
    return { kind, description, at: site.at, design: { ...design, cpu: { ...design.cpu, model } } };
  }
}
