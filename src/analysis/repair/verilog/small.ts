/** The smallest edits of an expression: an operator, a constant, a range, a sign, or a term less. */
import { readLiteral } from './numbers.js';
import type { Phrase, Rewrite } from './phrase.js';
import type { Slot } from './slots.js';
import { attempt, type Node, nodesOf, precedenceOf, ungrouped } from './syntax.js';

/** Operators that are taken for each other, and how unlikely that is. */
const FAMILIES = Object.entries({
  1: ['+ -', '& |', '&& ||', '== !=', '=== !==', '< <= > >=', '<< >> >>>', '* / %'],
  1.3: ['& | ^', '& &&', '| ||'],
  2.5: ['+ - | & ^ *'],
  3.6: ['< <= > >= == !='],
}).flatMap(([cost, families]) => families.map((family) => [family.split(' '), Number(cost)] as const));
/** Dropping a term is a small edit, but people leave terms out more often than they put in one too many. */
const SURPLUS = 3.35;
/** Decoders and selectors test for equality, so `!=` is less often what was meant. */
const RARER = 0.22;
const ORDERED = new Set(['-', '/', '%', '<<', '>>', '>>>']);
const SIGNED = new Set(['<', '<=', '>', '>=', '*', '/', '%']);

/** The node's text, in brackets unless it binds at least as tightly as `level`. */
export function bound(phrase: Phrase, node: Node, level = 11): string {
  return precedenceOf(node) >= level ? phrase.spell(node) : `(${phrase.spell(node)})`;
}

/** Values near a literal's own, with how unlikely each is. */
export function nearbyLiterals(text: string): [text: string, cost: number][] {
  const { size, value, spell } = readLiteral(text);
  if (value === undefined) return [0n, 1n].map((known) => [spell(known), 1.2]);
  const bits = size ?? value.toString(2).length + 1;
  const flips = Array.from({ length: Math.min(bits, 32) }, (_, index) => value ^ (1n << BigInt(index)));
  const wrap = (other: bigint): bigint => (size ? BigInt.asUintN(size, other) : other);
  const tiers = [
    [value + 1n, value - 1n].map(wrap),
    bits <= 8 ? flips : [],
    [0n, value + 4n, value - 4n, value * 2n, value / 2n],
    flips,
  ];
  return tiers.flatMap((values, tier) =>
    values
      .filter((other) => other >= 0n && other === wrap(other) && other !== value)
      .map((other): [string, number] => [spell(other), 1.1 + tier / 10]),
  );
}

/** Ranges near `[high:low]`, without the brackets. */
export function nearbyRanges(high: number, low: number): [text: string, cost: number][] {
  const width = high - low + 1;
  const moves = [
    [1, 1],
    [-1, -1],
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
    [width, width],
    [-width, -width],
    [2, 2],
    [-2, -2],
    [2, 0],
    [-2, 0],
    [0, 2],
    [0, -2],
  ];
  return moves
    .filter(([up, down]) => low + down >= 0 && high + up >= low + down)
    .map(([up, down], index) => [`${high + up}:${low + down}`, 1.1 + index / 50]);
}

class SmallEdits {
  readonly found: Rewrite[] = [];

  constructor(private readonly phrase: Phrase) {}

  put(place: Pick<Node, 'from' | 'to'>, text: string, cost: number): void {
    this.found.push(this.phrase.rewrite(place, text, cost));
  }

  binary(node: Node): void {
    const { phrase } = this;
    const {
      text,
      args: [a, b],
    } = node;
    for (const [family, cost] of FAMILIES)
      if (family.includes(text))
        for (const other of family)
          if (other !== text) this.put({ from: a.to, to: b.from }, other, cost + (other === '!=' ? RARER : 0));
    this.put({ from: a.to, to: b.to }, '', SURPLUS);
    this.put({ from: a.from, to: b.from }, '', SURPLUS);
    const [left, right] = [a, b].map((operand) => phrase.spell(ungrouped(operand)));
    if (ORDERED.has(text)) this.put(node, `${bound(phrase, b)} ${text} ${bound(phrase, a)}`, 1.2);
    const signed = (operand: Node, spelt: string): string => (operand.text === '$signed' ? spelt : `$signed(${spelt})`);
    if (SIGNED.has(text)) {
      this.put(node, `${signed(a, left)} ${text} ${signed(b, right)}`, 1.1);
      if (a.kind === 'cast' && b.kind === 'cast')
        this.put(node, `${bound(phrase, a.args[0])} ${text} ${bound(phrase, b.args[0])}`, 1.1);
    }
    const shifted = `${signed(a, left)} >>> ${phrase.spell(b)}`;
    // An unsigned neighbour takes the sign away again, unless the whole is cast.
    if (text.startsWith('>>'))
      for (const [index, form] of [shifted, `$signed(${shifted})`].entries()) this.put(node, form, 1.1 + index / 10);
    else if (a.kind === 'cast') this.put(node, `$signed(${phrase.spell(node)})`, 1.2);
  }

  choice(node: Node): void {
    const { phrase } = this;
    const [condition, then, otherwise] = node.args;
    this.put({ from: node.from, to: otherwise.from }, '', SURPLUS + 0.1);
    this.put(node, phrase.spell(then), SURPLUS + 0.2);
    this.negate(condition, 1.15);
    this.exchange(then, otherwise, 1.1);
    const next = ungrouped(otherwise);
    if (next.kind === 'choice')
      this.exchange({ from: node.from, to: then.to }, { from: next.from, to: next.args[1].to }, 1.3);
  }

  negate(node: Node, cost: number): void {
    if (this.phrase.isWhole(node)) this.put(node, `!${bound(this.phrase, node)}`, cost);
  }

  select({ text, args: [, first, second], to }: Node): void {
    const [instance] = this.phrase.module.instances;
    const [high, low] =
      text === ':' ? (attempt(() => [first, second].map((bound) => instance.number(bound))) ?? []) : [];
    if (low === undefined || first.kind !== 'number' || !this.phrase.isWhole(first)) return;
    for (const [range, cost] of nearbyRanges(high, low)) this.put({ from: first.from, to: to - 1 }, range, cost);
  }

  concat({ args }: Node): void {
    const { phrase } = this;
    const fillers = args.filter((part) => part.kind === 'number' && readLiteral(part.text).value === 0n);
    const resized = (filler: Node, by: number): string =>
      readLiteral(filler.text).spell(0n, (readLiteral(filler.text).size ?? 32) + by);
    for (const [index, part] of args.entries()) {
      const [next, width] = [args[index + 1], phrase.module.widthOf(part)];
      if (next) this.exchange(part, next, 1.3);
      if (part.kind === 'repeat') this.put(part, `${width}'b0`, 1.1);
      const sign = next && this.signOf(next);
      if (sign && (part.kind === 'repeat' || fillers.includes(part))) this.put(part, `{${width}{${sign}}}`, 1.1);
    }
    for (const [index, filler] of fillers.entries()) {
      const later = fillers[index + 1];
      for (const by of [1, -1, 2, -2]) {
        this.put(filler, resized(filler, by), 1.3);
        const middle = later && `, ${phrase.spell({ from: filler.to + 1, to: later.from })} `;
        if (later)
          this.put({ from: filler.from, to: later.to }, resized(filler, by) + middle + resized(later, -by), 1.4);
      }
    }
  }

  private signOf(node: Node): string | undefined {
    const { phrase } = this;
    const [base, high] = node.args;
    if (node.kind === 'name') return `${node.text}[${phrase.module.widthOf(node) - 1}]`;
    return node.text === ':'
      ? `${phrase.spell(base)}[${phrase.isWhole(high) ? phrase.spell(high) : high.text}]`
      : undefined;
  }

  private exchange(a: Pick<Node, 'from' | 'to'>, b: Pick<Node, 'from' | 'to'>, cost: number): void {
    const { phrase } = this;
    const [first, second] = [phrase.wordsOf(a), phrase.wordsOf(b)];
    const middle = phrase.module.text.between(first[0].file, first[first.length - 1].end, second[0].start);
    this.put({ from: a.from, to: b.to }, phrase.spell(b) + middle + phrase.spell(a), cost);
  }
}

/** The flags of a sum such as `lw | sw | beq`, or none if it is anything else. */
function flagsIn(node: Node): Node[] {
  if (node.kind === 'name') return [node];
  const sides = node.kind === 'binary' && node.text[0] === '|' ? node.args.map(flagsIn) : [];
  return sides.every((side) => side.length > 0) ? sides.flat() : [];
}

export function smallEdits({ phrase, width }: Slot): Rewrite[] {
  const edits = new SmallEdits(phrase);
  const { root, nodes, module } = phrase;
  const bounds = new Set(nodes.flatMap(({ text, args }) => (text === ':' ? args.slice(1) : [])));
  // To negate part of a list of flags makes it nearly always true, which passes wherever its value seldom matters.
  const listed = new Set(
    nodes.flatMap((node) => (flagsIn(node).length > 2 ? nodesOf(node).filter((part) => part !== node) : [])),
  );
  for (const node of nodes) {
    const { kind, text, args } = node;
    // All that a macro holds is edited at its definition.
    if (phrase.spell(node).startsWith('`') && phrase.wordsOf(node).length === 1) continue;
    if (kind === 'binary' || kind === 'choice' || kind === 'select' || kind === 'concat') edits[kind](node);
    if (kind === 'number' && !bounds.has(node))
      for (const [other, cost] of nearbyLiterals(text)) edits.put(node, other, cost);
    if (kind === 'unary')
      for (const other of ['', ...('!~'.includes(text) ? ['!', '~'] : ['&', '|'])])
        if (other !== text) edits.put({ from: node.from, to: args[0].from }, other, 1.05);
    if (kind === 'cast') edits.put(node, bound(phrase, args[0]), 1.2);
    if (kind === 'name' && module.widthOf(node) > 1 && module.signals.has(text))
      edits.put(node, `$signed(${text})`, 1.25);
    if (kind !== 'number' && kind !== 'unary' && module.widthOf(node) === 1)
      edits.negate(node, listed.has(node) ? SURPLUS + 0.6 : 1.25);
  }
  if (root) edits.put(root, `${width === 1 ? '!' : '~'}${bound(phrase, root)}`, width === 1 ? 1.3 : 2.8);
  return edits.found;
}
