/** The conditions that a statement may lack. */
import type { Borrowed, Lender, Place } from './borrow.js';
import type { Glimpse } from './glimpse.js';
import type { Module } from './module.js';
import { readLiteral } from './numbers.js';
import { namesLike, otherLiterals, strangeness } from './others.js';
import type { Phrase } from './phrase.js';
import { ungrouped } from './syntax.js';

const NARROW = 6;
const MAX_LABELS = 12;

export const byCost = (a: Borrowed, b: Borrowed): number => a.cost - b.cost;

/** For each thing that the module compares with constants, some of those, and whether the phrase does it too. */
function selectorsOf(module: Module, own: Phrase): Map<string, { labels: string[]; isOwn: boolean }> {
  const selectors = new Map<string, { labels: string[]; isOwn: boolean }>();
  for (const phrase of [own, ...module.phrases.filter((other) => other !== own)]) {
    for (const { kind, text, args } of phrase.nodes) {
      if (kind !== 'binary' || !/^[=!]=/.test(text) || ungrouped(args[0]).kind === 'binary') continue;
      const [selector, label] = args.map((side) => phrase.spell(side));
      if (selector === label || !(module.constants.has(label) || /^\d[\w']*$/.test(label))) continue;
      const known = selectors.get(selector) ?? { labels: [], isOwn: phrase === own };
      if (known.labels.length < 3) known.labels.push(label);
      selectors.set(selector, known);
    }
  }
  return selectors;
}

/** Tests of a selector for the value that it had when things went wrong, or else for its likeliest values. */
export function labelTests(phrase: Phrase, glimpses: Glimpse[], operator: string): Borrowed[] {
  const { module } = phrase;
  return [...selectorsOf(module, phrase)].flatMap(([selector, { labels, isOwn }]) => {
    if (!isOwn && glimpses.length === 0) return [];
    const named = module.constants.get(labels[0]);
    const family = named ? namesLike(module, named.width, labels, 'constants') : [];
    const seen = glimpses.flatMap((glimpse): [string, number][] => {
      const value = glimpse.value(selector);
      if (named) return family.filter(([text]) => glimpse.value(text) === value).slice(0, 1);
      return value === undefined ? [] : [[readLiteral(labels[0]).spell(value), 0.4]];
    });
    const likeliest = named ? family : otherLiterals(module, labels[0], []).map((text) => [text, 0.4] as const);
    return (glimpses.length > 0 ? [...new Map(seen)] : likeliest.slice(0, MAX_LABELS)).map(([label, cost]) => ({
      text: `${selector} ${operator} ${label}`,
      cost: cost / 2 + (isOwn ? 0 : 0.55),
    }));
  });
}

export function flagsFor({ signals }: Module, { names }: Place): Borrowed[] {
  return [...signals.values()]
    .filter(({ width }) => width === 1)
    .map((name) => ({
      text: name.text,
      // A flag that the statement has already is no likelier to be missing from it than its neighbours.
      cost: strangeness(
        name,
        names.filter((other) => other !== name.text),
      ),
    }))
    .sort(byCost);
}

/** Every condition that could be added to a phrase, in families of one form. Each has the likeliest first. */
export function conditionsFor(phrase: Phrase, lender: Lender, place: Place, glimpses: Glimpse[]): Borrowed[][] {
  const { module } = phrase;
  const flags = flagsFor(module, place);
  const words = [...module.signals.values()].filter(({ width }) => width > 1);
  const zeroTests = words
    .filter(({ width }) => width <= NARROW)
    .flatMap((name) => [
      { text: `${name.text} != 0`, cost: strangeness(name, place.names) + 0.1 },
      { text: `${name.text} == 0`, cost: strangeness(name, place.names) + 0.3 },
    ]);
  const comparisons = words.flatMap((name) =>
    module
      .siblingsOf(name.text)
      .filter((other) => other.name.text > name.text)
      .flatMap(({ name: other }) => {
        const cost = 0.2 + Math.min(strangeness(name, place.names), strangeness(other, place.names));
        return ['==', '!='].map((sign, index) => ({
          text: `${name.text} ${sign} ${other.text}`,
          cost: cost + index / 10,
        }));
      }),
  );
  return [
    flags,
    flags.map(({ text, cost }) => ({ text: `!${text}`, cost: cost + 0.15 })),
    zeroTests,
    comparisons,
    ['==', '!='].flatMap((operator) => labelTests(phrase, glimpses, operator)),
    lender.lend(lender.conditions, place),
  ].map((family) => family.toSorted(byCost));
}
