/** Assignment patterns such as `'{default: 0}`, and assignments to whole arrays. */
import { errorToken, inside, seek, separated, spell, splice, split, type Token } from '../tokens.js';
import { amountOf, byDirection, calculate, cast, isPlain, type Range, sizeOf, spelt, type Type } from './types.js';

export interface Values {
  rewrite(tokens: Token[], expected: Type): Token[];
  /** Known only for a variable or a part of one. */
  typeOf(tokens: Token[]): Type | undefined;
}

interface Pattern {
  listed: Token[][];
  keyed: Map<string, Token[]>;
  otherwise?: Token[];
}

const MAX_REPEATS = 4096;

export function isPattern(tokens: Token[], index = 0): boolean {
  return tokens[index]?.text === "'" && tokens[index + 1]?.text === '{';
}

function readPattern(body: Token[]): Pattern {
  const brace = seek(body, 0, '{', "'", ':', ',', '?');
  if (brace > 0 && body[brace]?.text === '{') {
    const [count, items] = [amountOf(body.slice(0, brace)), split(inside(body, brace), ',')];
    if (items.length === 1) return { listed: [], keyed: new Map(), otherwise: items[0] };
    const rounds = typeof count === 'number' ? Math.min(count, MAX_REPEATS) : 0;
    return { listed: Array.from({ length: rounds }, () => items).flat(), keyed: new Map() };
  }
  const pattern: Pattern = { listed: [], keyed: new Map() };
  for (const part of split(body, ',')) {
    const colon = seek(part, 0, ':', '?');
    if (part[colon]?.text !== ':') pattern.listed.push(part);
    else if (part[0].text === 'default') pattern.otherwise = part.slice(colon + 1);
    else pattern.keyed.set(spell(part.slice(0, colon)), part.slice(colon + 1));
  }
  return pattern;
}

/** A default reaches down through unpacked arrays, and through structs unless it is one. */
function defaultFor(type: Type, value: Token[], values: Values): Token[] {
  const descends = !isPattern(value) && (type.array?.unpacked || (type.members && !values.typeOf(value)?.members));
  return descends ? splice(value[0], "' { default :", value, '}') : value;
}

function indexAt(range: Range, position: number) {
  return byDirection(range, calculate(range[0], '-', position), calculate(range[0], '+', position));
}

function mismatch({ at }: Token): Token[] {
  const remedy = 'give each member or element a value, or assign them one by one';
  return [errorToken(at, 'cpucheck cannot fit this assignment pattern to what it is assigned to', remedy)];
}

/** The pattern at `index` as a concatenation. */
export function packPattern(tokens: Token[], index: number, type: Type | undefined, values: Values): Token[] {
  const origin = tokens[index];
  const { listed, keyed, otherwise } = readPattern(inside(tokens, index + 1));
  const sized = (part: Type, value: Token[] | undefined): Token[] => {
    const given = value ?? (otherwise?.length ? defaultFor(part, otherwise, values) : undefined);
    return given ? cast(origin, part, values.rewrite(given, part)) : mismatch(origin);
  };
  const join = (parts: Token[][]): Token[] => splice(origin, '{', separated(parts), '}');
  if (!type || (isPlain(type) && !type.array)) {
    return listed.length + keyed.size === 0 && /^'?0$/.test(spell(otherwise ?? []))
      ? splice(origin, "'0")
      : mismatch(origin);
  }
  if (!type.array) {
    const members = [...(type.members ?? [])];
    if ([...keyed.keys()].some((key) => !type.members?.has(key))) return mismatch(origin);
    return join(members.map(([name, member], position) => sized(member, listed[position] ?? keyed.get(name))));
  }
  const { range, element } = type.array;
  const size = sizeOf(range);
  if (listed.length > 0) return join(listed.map((value) => sized(element, value)));
  if (keyed.size === 0) return splice(origin, '{', spelt(size), '{', sized(element, undefined), '} }');
  if (typeof size !== 'number' || size > MAX_REPEATS || [...keyed.keys()].some((key) => !/^\d+$/.test(key)))
    return mismatch(origin);
  return join(Array.from({ length: size }, (_, position) => sized(element, keyed.get(`${indexAt(range, position)}`))));
}

/** The head of a loop over all of `range`, upward unless it goes `fromLeft`. `keyword` declares the counter. */
export function loopOver(origin: Token, keyword: string, counter: string, range: Range, fromLeft = false): Token[] {
  const [low, high] = [byDirection(range, range[1], range[0]), byDirection(range, range[0], range[1])].map(spelt);
  const [first, test, last, step] =
    fromLeft && byDirection(range, 1, 0) === 1 ? [high, '>=', low, '-'] : [low, '<=', high, '+'];
  return splice(
    origin,
    `for ( ${keyword} ${counter} =`,
    first,
    `; ${counter} ${test}`,
    last,
    `; ${counter} = ${counter} ${step} 1 )`,
  );
}

export interface ArrayAssignment {
  target: Token[];
  array: NonNullable<Type['array']>;
  /** `=`, `<=`, or `assign` for a continuous one. */
  how: string;
  value: Token[];
}

/** SystemVerilog statements that assign the elements one by one. `counter` is a fresh name. */
export function assignElements(
  { target, array, how, value }: ArrayAssignment,
  counter: string,
  values: Values,
): Token[] {
  const [origin] = target;
  const isContinuous = how === 'assign';
  const assign = (index: string | Token[], word: Token[]): Token[] =>
    splice(origin, isContinuous ? how : '', target, '[', index, ']', isContinuous ? '=' : how, word, ';');
  const each = (word: Token[]): Token[] =>
    splice(origin, loopOver(origin, isContinuous ? 'genvar' : 'integer', counter, array.range), assign(counter, word));
  const source = values.typeOf(value)?.array?.range;
  if (source) {
    const index = splice(origin, counter);
    const position = byDirection(
      array.range,
      calculate(array.range[0], '-', index),
      calculate(index, '-', array.range[0]),
    );
    const same = spell(splice(origin, ...source.map(spelt))) === spell(splice(origin, ...array.range.map(spelt)));
    const from = byDirection(source, calculate(source[0], '-', position), calculate(source[0], '+', position));
    return each(splice(origin, value, '[', same ? index : spelt(from), ']'));
  }
  const brace = isPattern(value) ? 1 : 0;
  if (value[brace]?.text !== '{') return each(value);
  const { listed, keyed, otherwise } = readPattern(inside(value, brace));
  if (isContinuous && keyed.size > 0) return mismatch(origin);
  const statements = [
    otherwise?.length ? each(defaultFor(array.element, otherwise, values)) : [],
    ...listed.map((word, position) => assign(spelt(indexAt(array.range, position)), word)),
    ...[...keyed].map(([key, word]) => assign(key, word)),
  ];
  return isContinuous ? statements.flat() : splice(origin, 'begin', statements.flat(), 'end');
}
