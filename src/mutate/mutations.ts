import type { Design } from '../design/design.js';
import { Random } from '../fuzz/random.js';
import type { Position } from '../input/diagnostic.js';
import { and, FALSE, or, rebuild } from '../model/build.js';
import { findLoop } from '../model/model.js';
import type { Term } from '../model/term.js';
import { postorder, variablesOf } from '../model/walk.js';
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

/** The wires that stand for cells of a YAML design's tables. */
function tableCells({ structure, pipeline }: Design): Map<string | undefined, MutationKind> {
  const rows = {
    'control-cell': structure?.controllers.flatMap(({ table }) => table?.rows ?? []),
    stall: pipeline?.stall?.rows,
    bypass: pipeline?.selectors,
  };
  return new Map(
    Object.entries(rows).flatMap(([kind, list = []]) =>
      list.flatMap(({ cells }) => cells.map(({ wire }) => [wire, kind as MutationKind] as const)),
    ),
  );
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

function candidatesOf(design: Design, random: Random): Candidate[] {
  const cells = tableCells(design);
  return sitesOf(design.cpu).flatMap((site, index, sites): Candidate[] => {
    const { name, value } = site;
    const cell = cells.get(name);
    if (cell === 'stall' || cell === 'bypass') {
      return [{ site, kind: cell, term: value, replacement: FALSE, wording: `this ${cell} is dropped` }];
    }
    if (value.op === 'const') {
      return flips(value).map((replacement) => ({ site, kind: cell ?? 'constant', term: value, replacement }));
    }
    if (value.op === 'var' && design.cpu.model.inputs.get(value.name)?.kind === 'unknown') return [];
    const isNamed = design.cpu.model.wires.get(name)?.role !== 'internal';
    return [
      ...postorder([value]).flatMap((term) => editsOf(term).map((edit) => ({ site, term, ...edit }))),
      ...swaps(site, sites.slice(Math.max(0, index - 2), index + 3), random),
      ...(isNamed ? stuckBits(site, random) : []),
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
