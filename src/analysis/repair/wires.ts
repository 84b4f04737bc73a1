/** Statements and changes read off the model alone, for a schematic, a YAML design, or Verilog that has no better. */
import { formatPosition, type Position } from '../../core/input/diagnostic.js';
import { and, constant, not, or, rebuild, slice, variable } from '../../core/model/build.js';
import type { Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { postorder } from '../../core/model/walk.js';
import type { Site, Sites } from '../locate/sites.js';
import type { Change, Moment, Size, Statement, TextEdit } from '../locate/statement.js';
import { editsOf } from '../mutate/edits.js';
import { isGenerated, phrase } from '../mutate/phrase.js';

/** A part of a site's value, and what takes its place. */
export interface Swap {
  term: Term;
  replacement: Term;
  cost: number;
}

/** The ways in which a swap might be written at a position. */
export type Speller = (at: Position, swap: Swap) => TextEdit[][];

const ENUMERATED = 6;

function replaced(root: Term, { term, replacement }: Swap): Term {
  const changed = new Map([[term, replacement]]);
  for (const user of postorder([root])) {
    const args = user.args.map((arg) => changed.get(arg) ?? arg);
    if (user !== term && args.some((arg, index) => arg !== user.args[index])) changed.set(user, rebuild(user, args));
  }
  return changed.get(root) ?? root;
}

function prefixOf(name: string): string {
  return name.slice(0, name.lastIndexOf('.') + 1);
}

function constantsLike({ width, op, value }: Term): Term[] {
  const numbers = Array.from({ length: 2 ** Math.min(width, ENUMERATED) }, (_, number) => BigInt(number));
  const flipped = Array.from({ length: width }, (_, index) => value ^ (1n << BigInt(index)));
  const values = width <= ENUMERATED ? numbers : op === 'const' ? [value + 4n, value - 4n, 0n, ...flipped] : [0n];
  return values.map((other) => constant(width, other));
}

const signalLists = new WeakMap<Model, Term[]>();

function signalsOf(model: Model): Term[] {
  const known = signalLists.get(model);
  if (known) return known;
  const wires = [...model.wires].flatMap(([name, { value, role }]) =>
    role === 'internal' && !/^[\w.]+$/.test(name) ? [] : variable(name, value.width),
  );
  const registers = [...model.registers].map(([name, register]) => variable(name, register.width));
  const signals = [...wires, ...registers].filter(({ name }) => !isGenerated(name));
  signalLists.set(model, signals);
  return signals;
}

/** The user's signals that could be wired to a site: those of its own circuit, and of the ones next to that. */
function neighbours(model: Model, { owner }: Site, width: number): Term[] {
  const outer = prefixOf(prefixOf(owner).slice(0, -1));
  const isNear = ({ name }: Term): boolean =>
    name.startsWith(outer) && name.slice(outer.length).split('.').length <= 2 + Number(outer === prefixOf(owner));
  return signalsOf(model).filter((term) => term.width === width && isNear(term));
}

function swapsAt(model: Model, site: Site, size: Size): Swap[] {
  const root = site.term;
  const parts = postorder([root]);
  const each = (term: Term, replacements: Term[], cost: number): Swap[] =>
    replacements.map((replacement) => ({ term, replacement, cost }));
  const isLiteral = ({ op, name }: Term): boolean => op === 'const' || model.inputs.get(name)?.kind === 'unknown';
  const signals = parts.filter((part) => part.op === 'var' && !isLiteral(part));
  if (size === 1) {
    return [
      ...(isLiteral(root) ? each(root, constantsLike(root), 1) : []),
      ...parts.flatMap((term) =>
        each(
          term,
          editsOf(term).map(({ replacement }) => replacement),
          1.2,
        ),
      ),
      ...[...signals, root].flatMap((term) => (term.width === 1 ? each(term, [not(term)], 1.4) : [])),
    ];
  }
  if (size === 2) {
    const slices = parts.filter(({ op }) => op === 'slice');
    const moved = ({ args: [whole], width }: Term): Term[] =>
      Array.from({ length: whole.width - width + 1 }, (_, low) => slice(whole, low + width - 1, low));
    return [
      ...[...signals, ...(isLiteral(root) ? [root] : [])].flatMap((term) =>
        each(term, neighbours(model, site, term.width), 2),
      ),
      ...slices.flatMap((term) => each(term, moved(term), 2.2)),
      ...parts.filter(isLiteral).flatMap((term) => each(term, constantsLike(term), 2.2)),
    ];
  }
  const flags = root.width === 1 && !isLiteral(root) ? neighbours(model, site, 1) : [];
  return each(
    root,
    flags.flatMap((flag) => [or(root, flag), and(root, flag), and(root, not(flag))]),
    3,
  );
}

function changesAt(sites: Sites, keys: string[], size: Size, moments: Moment[], spell?: Speller): Change[] {
  const { model } = sites.cpu;
  const own = keys.map((key) => sites.all.get(key) as Site);
  const lists = own.map((site) => swapsAt(model, site, size));
  const [{ at, owner }] = own as (Site & { at: Position })[];
  // The copies of a subcircuit are changed together, or not at all.
  if (lists.some((list) => list.length !== lists[0].length)) return [];
  return lists[0].flatMap((swap, index): Change[] => {
    if (swap.term === swap.replacement) return [];
    const acts = ({ site, value }: Moment): boolean => {
      const { term, replacement } = lists[keys.indexOf(site)][index];
      return value(term) !== value(replacement);
    };
    if (size === 3 && moments.length > 0 && !moments.some(acts)) return [];
    const values = () => new Map(keys.map((key, copy) => [key, replaced(own[copy].term, lists[copy][index])]));
    const describe = () => {
      const [before, after] = [swap.term, swap.replacement].map((term) =>
        model.inputs.get(term.name)?.kind === 'unknown' ? 'x' : phrase(model, term),
      );
      const place = at.detail ?? (isGenerated(owner) ? undefined : owner);
      return {
        at,
        words: `${place ? `${place}: ` : ''}${before} should be ${after}`,
        spellings: spell?.(at, swap) ?? [],
      };
    };
    return [{ cost: swap.cost, values, describe }];
  });
}

/** One statement for each placed site of `keys`, or for all its copies in the instances of one circuit. */
export function wireStatements(sites: Sites, keys: Iterable<string>, spell?: Speller): Statement[] {
  const groups = new Map<string, { at: Position; keys: string[] }>();
  for (const key of keys) {
    const { at } = sites.all.get(key) as Site;
    if (!at) continue;
    const identity = `${formatPosition(at)} ${key.slice(prefixOf(key).length)}`;
    groups.get(identity)?.keys.push(key) ?? groups.set(identity, { at, keys: [key] });
  }
  return [...groups.values()].map(({ at, keys }) => ({
    at,
    sites: keys,
    isCopy: sites.all.get(keys[0])?.term.op === 'var',
    changes: (size, moments) => changesAt(sites, keys, size, moments, spell),
  }));
}
