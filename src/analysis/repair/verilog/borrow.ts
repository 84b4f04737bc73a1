/** What is missing from a statement mostly stands nearby, for another operand or stage. This finds and renames it. */
import type { Module } from './module.js';
import { type Node, ungrouped } from './syntax.js';
import { spell, type Word } from './text.js';

export interface Borrowed {
  text: string;
  /** For an arm: its condition. */
  test?: string;
  /** From 0 to 1, the lower the more its surroundings look like those that it is wanted for. */
  cost: number;
}

export interface Fragment {
  words: Word[];
  /** The names in the expression that it is part of. */
  context: string[];
}

/** A fragment under one renaming, with the names in it and around it. */
interface Variant {
  text: string;
  /** The text, and the comparisons or summed flags that it joins at its top. A place that has one of them does not need it again. */
  links: string[];
  inner: string[];
  outer: string[];
  isRenamed: boolean;
}

/** Where something is to be added: the names that stand there, and its text. */
export interface Place {
  names: string[];
  typed: string;
}

const MAX_WORDS = 32;
const MAX_RENAMINGS = 24;

/** The conditions of a module, and its arms `condition ? value` with the width of each value. */
function fragmentsOf(module: Module): { conditions: Fragment[]; arms: (Fragment & { width: number })[] } {
  const [conditions, arms]: [Fragment[], (Fragment & { width: number })[]] = [[], []];
  for (const phrase of module.phrases) {
    const context = module.namesIn(phrase);
    const fragment = (node: Pick<Node, 'from' | 'to'>): Fragment => ({ words: phrase.wordsOf(node), context });
    for (const node of phrase.nodes) {
      const [, then] = node.args;
      if (node.kind === 'choice')
        arms.push({ ...fragment({ from: node.from, to: then.to }), width: module.widthOf(then) });
      else if (ungrouped(node).kind !== 'number' && module.widthOf(node) === 1) conditions.push(fragment(node));
    }
  }
  const isShort = ({ words }: Fragment): boolean => words.length <= MAX_WORDS;
  return { conditions: conditions.filter(isShort), arms: arms.filter(isShort) };
}

export class Lender {
  readonly conditions: Fragment[];
  readonly arms: (Fragment & { width: number })[];
  /** The conditions under which something becomes zero. */
  readonly guards: Fragment[];
  private readonly variants = new Map<Fragment, Variant[]>();

  constructor(private readonly module: Module) {
    ({ conditions: this.conditions, arms: this.arms } = fragmentsOf(module));
    this.guards = this.arms.flatMap((arm) =>
      /^(\d*'[bdh])?0+$/i.test(arm.words[arm.words.length - 1].text) && arm.words.at(-2)?.text === '?'
        ? { ...arm, words: arm.words.slice(0, -2) }
        : [],
    );
  }

  /** The fragments as they are or under a renaming, the best for a place first. */
  lend(fragments: readonly Fragment[], { names, typed }: Place): Borrowed[] {
    const { signals } = this.module;
    const here = new Set(names);
    const costs = new Map<string, number>();
    for (const { text, links, inner, outer, isRenamed } of fragments.flatMap((fragment) => this.variantsOf(fragment))) {
      // What the fragment itself brings is just what the place lacks, so only the rest is compared.
      let [shared, lacking, known] = [0, 0, 0];
      for (const name of outer) {
        if (here.has(name)) shared++;
        else if (!inner.includes(name)) lacking++;
      }
      for (const name of inner) if (here.has(name) || signals.get(name)?.unused) known++;
      const alike = shared / (here.size + lacking || 1);
      const cost =
        0.95 -
        0.85 * alike -
        (0.1 * known) / (inner.length || 1) +
        (isRenamed ? 0.02 : 0) +
        (links.some((link) => typed.includes(link)) ? 0.5 : 0);
      if (cost < (costs.get(text) ?? Infinity)) costs.set(text, cost);
    }
    return [...costs].map(([text, cost]) => ({ text, test: text.split('?')[0], cost })).sort((a, b) => a.cost - b.cost);
  }

  private variantsOf(fragment: Fragment): Variant[] {
    const { words, context } = fragment;
    const known = this.variants.get(fragment);
    if (known) return known;
    const own = words.map(({ text }) => text).filter((text) => this.module.signals.has(text));
    const swaps = new Map(
      own.flatMap((name) => this.module.siblingsOf(name)).map((swap) => [`${swap.from} ${swap.to}`, swap]),
    );
    // A lone name is only ever another name, and all of those are tried anyway.
    const renamings =
      words.length > 1
        ? [...swaps.values()].slice(0, MAX_RENAMINGS).map((swap) => (name: string) => this.module.renamed(name, swap))
        : [];
    const variants = [(name: string) => name, ...renamings].map((rename, index) => {
      const text = spell(words.map((word) => ({ ...word, text: rename(word.text) })));
      const bare = text.replace(/[()]/g, '');
      const isSum = /^[\w |]+$/.test(bare);
      const parts = bare.includes('?') ? [] : bare.split(/ ?[&|]+ ?/).filter((part) => isSum || /[=<>]/.test(part));
      return {
        text,
        links: [text, ...parts],
        inner: own.map(rename),
        outer: context.map(rename),
        isRenamed: index > 0,
      };
    });
    this.variants.set(fragment, variants);
    return variants;
  }
}
