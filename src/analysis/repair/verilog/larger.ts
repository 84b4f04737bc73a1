/** Edits that add a term to a condition, or an arm to a multiplexer. */
import type { Borrowed, Lender, Place } from './borrow.js';
import type { Module } from './module.js';
import { leavesOf, namesLike, otherLiterals, strangeness } from './others.js';
import type { Phrase, Rewrite } from './phrase.js';
import type { Slot } from './slots.js';
import { bound } from './small.js';
import { attempt, type Node, precedenceOf, ungrouped } from './syntax.js';
import { spell } from './text.js';

const JOINERS = new Set(['&&', '||', '&', '|']);
const MAX_VALUES = 40;
/** How many of each are tried. */
const LIKELIEST = { terms: 10, arms: 5, invented: 8 };
const ALL = { terms: 150, arms: 40, invented: 600 };

type Breadth = typeof ALL;

/** Every condition that could be added where these names stand. */
function conditionsFor(module: Module, lender: Lender, place: Place, count: number): Borrowed[] {
  const own = [...module.signals.values()].flatMap((name): Borrowed[] => {
    // A flag that the statement has already is no likelier to be missing from it than its neighbours.
    const cost = strangeness(name, name.width === 1 ? place.names.filter((other) => other !== name.text) : place.names);
    if (name.width === 1)
      return [
        { text: name.text, cost },
        { text: `!${name.text}`, cost: cost + 0.15 },
      ];
    return name.width > 6
      ? []
      : [
          { text: `${name.text} != 0`, cost: cost + 0.1 },
          { text: `${name.text} == 0`, cost: cost + 0.3 },
        ];
  });
  return [...own, ...lender.lend(lender.conditions, place, count)].sort((a, b) => a.cost - b.cost).slice(0, count);
}

function addedTerms({ phrase, width }: Slot, terms: Borrowed[]): Rewrite[] {
  const { module, root, nodes } = phrase;
  const conditions = terms.map((term) => ({
    ...term,
    precedence: attempt(() => precedenceOf(module.parse(term.text))) ?? 0,
  }));
  const parents = new Map(nodes.flatMap((parent) => parent.args.map((child) => [child, parent])));
  const tests = new Set([
    ...(width === 1 ? [root] : []),
    ...nodes.flatMap(({ kind, args }) => (kind === 'choice' ? args[0] : [])),
  ]);
  return nodes.flatMap((node) => {
    const parent = parents.get(node);
    const isChain = node.kind === 'binary' && JOINERS.has(node.text) && module.widthOf(node) === 1;
    const isLink = parent?.kind === 'binary' && JOINERS.has(parent.text) && module.widthOf(parent) === 1;
    const isTest = tests.has(node) || (parent?.kind === 'group' && tests.has(parent));
    if ((isChain ? parent?.text === node.text : !isTest && !isLink) || (isTest && node.kind === 'group')) return [];
    const style = phrase.words.some(({ text }) => text === '|' || text === '&') ? ['|', '&'] : ['||', '&&'];
    const others = style.filter((joiner) => joiner[0] !== (isChain ? node : isLink ? parent : undefined)?.text[0]);
    const joiners = [...(isChain ? [node.text] : []), ...others];
    return joiners.flatMap((joiner) => {
      const level = precedenceOf({ ...node, kind: 'binary', text: joiner });
      const unlikely = joiner === node.text ? 0 : isTest ? (isChain ? 0.25 : 0.1) : 0.4;
      const isLoose = parent && parent.kind !== 'group' && precedenceOf(parent) > level;
      const [range, head] = [phrase.rangeOf(node), `${bound(phrase, node, level)} ${joiner}`];
      return conditions.map(({ text, cost, precedence }) => {
        const joined = `${head} ${precedence >= level ? text : `(${text})`}`;
        return { from: range.from, to: range.to, text: isLoose ? `(${joined})` : joined, cost: 3 + unlikely + cost };
      });
    });
  });
}

/** What stands between two arms, so that a new one is laid out like the rest. */
function separatorOf(phrase: Phrase, chain: Node[]): string {
  const [, then, otherwise] = chain[0].args;
  const [last, next] = chain.length > 1 ? [phrase.wordsOf(then).at(-1), phrase.wordsOf(otherwise)[0]] : [];
  const text = last && next ? phrase.module.text.between(last.file, last.end, next.start) : '';
  return /^\s*:\s*$/.test(text) ? text : ' : ';
}

/** Arms for a selector's other values or for other flags, each giving a signal or constant that fits. */
function inventedArms({ phrase, width, about }: Slot, chain: Node[]): Borrowed[] {
  const { module } = phrase;
  const leaves = leavesOf(chain[0]).map((leaf) => phrase.spell(leaf));
  const literal = leaves.find((leaf) => /^\d+'\w+$/.test(leaf));
  const numbers =
    literal && width <= 4 ? otherLiterals(module, literal, []).map((text): [string, number] => [text, 0.3]) : [];
  const values = [...namesLike(module, width, [...leaves, ...about]), ...numbers]
    .filter(([text]) => !leaves.includes(text))
    .slice(0, MAX_VALUES);
  const last = leaves[leaves.length - 1];
  const offsets: [string, number][] =
    width >= 30 && /^\w+$/.test(last)
      ? [
          [`${last} - 4`, 0.2],
          [`${last} + 4`, 0.3],
        ]
      : [];
  const test = chain[0].kind === 'choice' ? ungrouped(chain[0].args[0]) : undefined;
  const [selector, label] = test?.text === '==' ? test.args.map((side) => phrase.spell(side)) : [];
  const labels = module.constants.has(label)
    ? namesLike(module, module.constants.get(label)?.width ?? 0, [label], 'constants').slice(0, 12)
    : /^\d/.test(label)
      ? otherLiterals(module, label, [])
          .slice(0, 16)
          .map((text): [string, number] => [text, 0.3])
      : [];
  const typed = new Set(
    chain.flatMap(({ kind, args }) => (kind === 'choice' ? phrase.spell(ungrouped(args[0]).args[1] ?? args[0]) : [])),
  );
  const arms = (tests: [string, number][], among: [string, number][]): Borrowed[] =>
    tests.flatMap(([condition, a]) =>
      among.map(([value, b]) => ({ text: `${condition} ? ${value}`, cost: 0.1 + (a + b) / 2 })),
    );
  const free = labels
    .filter(([text]) => !typed.has(text))
    .map(([text, cost]): [string, number] => [`${selector} == ${text}`, cost / 2]);
  const flags = namesLike(module, 1, [...module.namesIn(phrase), ...about], 'signals');
  return [...arms(free, values), ...arms(flags, [...values.slice(0, 10), ...offsets])];
}

function addedArms(slot: Slot, lender: Lender, place: Place, conditions: Borrowed[], breadth: Breadth): Rewrite[] {
  const { phrase, width } = slot;
  const chain = phrase.root ? [phrase.root] : [];
  while (chain.at(-1)?.kind === 'choice') chain.push(ungrouped(chain[chain.length - 1].args[2]));
  if (chain.length === 0) return [];
  const separator = chain.length > 2 ? separatorOf(phrase, chain) : ' : ';
  const [first, last] = [chain[0], chain[chain.length - 1]];
  const before = (node: Node, arms: Borrowed[], extra = 0): Rewrite[] => {
    const { from } = phrase.rangeOf(node);
    const base = 3 + extra + (chain.length > 1 ? 0 : 0.2);
    return phrase.isWhole(node)
      ? arms.map(({ text, cost }) => ({ from, to: from, text: text + separator, cost: base + cost }))
      : [];
  };
  const borrowed = lender.lend(
    lender.arms.filter((arm) => arm.width === width),
    place,
    breadth.arms,
  );
  const guards = [...lender.lend(lender.guards, place, breadth.arms), ...conditions.slice(0, breadth.arms)];
  const invented = inventedArms(slot, chain)
    .sort((a, b) => a.cost - b.cost)
    .slice(0, breadth.invented);
  return [
    ...(chain.length > 8 ? [first, last] : chain).flatMap((node) => before(node, borrowed)),
    ...before(
      first,
      guards.map(({ text, cost }) => ({ text: `${text} ? ${width}'d0`, cost })),
      0.1,
    ),
    ...before(last, invented, 0.15),
    ...before(first, invented, 0.45),
  ];
}

export function largerEdits(slot: Slot, lender: Lender, onlyLikeliest: boolean): Rewrite[] {
  const { module } = slot.phrase;
  const breadth = onlyLikeliest ? LIKELIEST : ALL;
  const names = [...module.namesIn(slot.phrase), ...slot.about.filter((name) => module.signals.has(name))];
  const place = { names, typed: spell(slot.phrase.words) };
  const conditions = conditionsFor(module, lender, place, breadth.terms);
  return [...addedTerms(slot, conditions), ...addedArms(slot, lender, place, conditions, breadth)];
}
