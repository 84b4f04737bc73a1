/** Edits that put another signal or constant in the place of one. */
import { likeness, type Module, type Name, partsOf } from './module.js';
import { readLiteral } from './numbers.js';
import type { Rewrite } from './phrase.js';
import type { Slot } from './slots.js';
import { bound } from './small.js';
import { type Node, ungrouped } from './syntax.js';

const ENUMERATED = 6;
const MAX_DRIVEN = 24;
/** A part of a name this short tells a stage or an operand, and is easily mistyped. */
const MAX_TAG = 3;
const KINSHIP = 0.3;
const RELATED = 0.5;
/** Some unrelated signal often has the right values by chance. That must cost more than a term that was left out. */
const STRANGE = 2.4;
/** A flag that no program misses, such as a reset, is there for a reason. So to add another costs less than to replace it. */
const DISPLACING = 3.15;

/** From 0 to 0.8: how unlikely `name` is where the names in `context` stand. */
export function strangeness(name: Name, context: readonly string[]): number {
  const affinity = (other: string): number =>
    Math.max(likeness(name.text, other), name.relatives?.has(other) ? RELATED : 0);
  return 0.6 * (1 - Math.max(0, ...context.map(affinity))) + (name.unused ? 0 : 0.2);
}

/** The signals and named constants of a width, the likeliest in this context first. */
export function namesLike(
  module: Module,
  width: number,
  context: readonly string[],
  among?: 'signals' | 'constants',
): [text: string, cost: number][] {
  // A constant that happens to have the right value is no repair, unless its family is at home here.
  const family = context.filter((name) => module.constants.has(name));
  const kin = [...module.constants.values()].filter(({ text }) =>
    family.some((name) => likeness(text, name) >= KINSHIP),
  );
  const names = among ? [...module[among].values()] : [...module.signals.values(), ...kin];
  return names
    .filter((name) => name.width === width && !name.undriven)
    .map((name): [string, number] => [name.text, strangeness(name, context)])
    .sort((a, b) => a[1] - b[1]);
}

/** Other values for a literal: all of a narrow one, else those that the module or the spec has. */
export function otherLiterals(module: Module, text: string, landmarks: readonly number[]): string[] {
  const { size, value = 0n, spell } = readLiteral(text);
  const bits = size ?? (value < 32n ? 5 : 32);
  const typed = module.phrases.flatMap(({ nodes }) =>
    nodes.flatMap((node) => (node.kind === 'number' && readLiteral(node.text).value) || []),
  );
  const values =
    bits <= ENUMERATED
      ? Array.from({ length: 2 ** bits }, (_, each) => BigInt(each))
      : [...landmarks.map(BigInt), ...typed];
  return [...new Set(values)]
    .filter((other) => other !== value && other >= 0n && other >> BigInt(bits) === 0n)
    .map((other) => spell(other));
}

/** The nodes whose value is, on some path, that of the whole. */
export function leavesOf(node: Node): Node[] {
  const { kind, args } = ungrouped(node);
  return kind === 'choice' ? args.slice(1).flatMap(leavesOf) : [node];
}

/** The commonest wrong name is that of another stage or operand. The statement's other names hint at the right one. */
export function siblingNames({ phrase, about }: Slot): Rewrite[] {
  const { module, nodes } = phrase;
  const home = new Set(about.slice(0, 1).flatMap(partsOf));
  return nodes.flatMap((node) =>
    module.siblingsOf(node.kind === 'name' ? node.text : '').map(({ name, from, to }) => {
      const isHinted = name.unused || (home.has(to) && !home.has(from));
      const isSlip = Math.max(from.length, to.length) <= MAX_TAG || likeness(from, to) >= RELATED;
      return phrase.rewrite(node, name.text, isHinted ? 1.3 : isSlip ? 2 : 3.4);
    }),
  );
}

/** A name that nothing drives may be a slip for any other, whatever its width. */
export function drivenNames({ phrase, width, about }: Slot): Rewrite[] {
  const { module, nodes } = phrase;
  const context = [...module.namesIn(phrase), ...about];
  return nodes
    .filter(({ kind, text }) => kind === 'name' && module.signals.get(text)?.undriven)
    .flatMap((node) =>
      [...new Set([module.widthOf(node), width])]
        .flatMap((bits) => namesLike(module, bits, context, 'signals').slice(0, MAX_DRIVEN))
        .map(([text, cost]) => phrase.rewrite(node, text, 1 + cost / 2)),
    );
}

/** A name that differs from `own` in a letter or two may have been mistyped, or picked from a list by mistake. */
function favouring(own: string): (choice: [string, number]) => [string, number] {
  return ([text, cost]) => {
    const length = Math.max(text.length, own.length);
    const isAlike = length > 3 && Math.round(length * (1 - likeness(text, own))) <= 2;
    return [text, isAlike ? cost / 3 : cost];
  };
}

export function otherValues({ phrase, width, about }: Slot, landmarks: readonly number[]): Rewrite[] {
  const { module, nodes, root } = phrase;
  const found: Rewrite[] = [];
  const put = (node: Pick<Node, 'from' | 'to'>, choices: [string, number][], cost: number): void => {
    for (const [text, extra] of choices) found.push(phrase.rewrite(node, text, cost + STRANGE * extra));
  };
  const bounds = new Set(nodes.flatMap(({ text, args }) => (text === ':' ? args.slice(1) : [])));
  const bases = new Set(nodes.flatMap(({ text, args }) => (text === ':' ? args[0] : [])));
  const opposite = new Map(
    nodes.flatMap(({ kind, args }) =>
      kind === 'binary' ? args.map((arg, side) => [arg, module.widthOf(args[1 - side])] as const) : [],
    ),
  );
  const ranges = new Set(
    module.phrases.flatMap((other) =>
      other.nodes.flatMap(({ text, args, to }) =>
        text === ':' ? other.spell({ from: args[1].from, to: to - 1 }) : [],
      ),
    ),
  );
  for (const node of nodes) {
    const [own, size] = [phrase.spell(node), module.widthOf(node)];
    if (module.constants.has(own)) put(node, namesLike(module, size, [own], 'constants'), 2);
    else if (node.kind === 'name' && size === 1 && (opposite.get(node) ?? 1) === 1)
      for (const [text, extra] of namesLike(module, 1, [own, ...about], 'signals'))
        found.push(phrase.rewrite(node, text, DISPLACING + extra));
    else if (node.kind === 'name')
      for (const fitting of new Set([size, opposite.get(node) ?? size]))
        put(
          node,
          namesLike(module, fitting, [own, ...about], 'signals').map(favouring(own)),
          bases.has(node) ? 2.4 : 2,
        );
    else if (node.text === ':')
      put(
        { from: node.args[1].from, to: node.to - 1 },
        [...ranges].map((range) => [range, 0]),
        2.2,
      );
    else if (node.kind === 'number' && !bounds.has(node)) {
      put(
        node,
        otherLiterals(module, node.text, landmarks).map((text) => [text, 0]),
        2.4,
      );
      if (readLiteral(node.text).size) put(node, namesLike(module, size, about, 'signals').slice(0, 8), 2.4);
    }
  }
  for (const leaf of root ? leavesOf(root).filter((node) => phrase.isWhole(node)) : []) {
    put(
      leaf,
      [
        ...namesLike(module, width, [
          ...about,
          ...phrase.words.map(({ text }) => text).filter((text) => module.constants.has(text)),
        ]),
      ],
      2.3,
    );
    // A number in the place of logic often passes where that logic is seldom needed, but is hardly what was meant.
    put(
      leaf,
      [
        ['0', 0],
        ['1', 0.1],
      ],
      leaf.kind === 'number' && !module.constants.has(phrase.spell(leaf)) ? 2.3 : 3.7,
    );
    if (width >= 30)
      put(
        leaf,
        ['+ 4', '- 4', '+ 8', '+ 1', '<< 2', '>> 2'].map((tail) => [`${bound(phrase, leaf, 9)} ${tail}`, 0]),
        2.6,
      );
  }
  return found;
}
