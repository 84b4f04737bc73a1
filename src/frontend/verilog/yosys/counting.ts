/** How a loop counts. */
import { declarationOf, type Outline } from '../source/outline.js';
import { assigns, type Statement } from '../source/statements.js';
import { afterGroup, inside, seek, spell, splice, split, type Token } from '../source/tokens.js';

export interface Count {
  counter: Token;
  low: Token[];
  high: Token[];
  stride: Token[];
  isDown: boolean;
}

/** The variable that a `for` loop counts with. */
export function counterOf({ kind, head }: Statement): Token | undefined {
  const [start, test, step] = kind === 'loop' ? split(head, ';') : [];
  if (!step) return undefined;
  const started = split(start, ',')
    .flatMap((part) => part[seek(part, 0, '=') - 1] ?? [])
    .filter(({ kind }) => kind === 'name');
  return started.find(({ text }) => text === test[0]?.text) ?? started[0];
}

/** The sign and size of a step such as `i = i + 4`, `i -= 1` or `i++`. */
export function strideOf(step: Token[], counter: Token): [sign: string, by: Token[]] | undefined {
  const text = step.map(({ text }) => (text === counter.text ? '@' : text)).join(' ');
  const [, once] = /^@ ([-+]) ?\1$/.exec(text) ?? /^([-+]) ?\1 @$/.exec(text) ?? [];
  const [start, sign] = /^@ (?:= @ )?([-+])=? /.exec(text) ?? [];
  const by = step.slice((start ?? '').split(' ').length - 1);
  const isTerm = !by.some((token) => token.text === counter.text) && split(by, '-', '+', '<<', '>>', '?').length === 1;
  return once ? [once, splice(counter, '1')] : sign && isTerm ? [sign, by] : undefined;
}

/** For `for (i = a; i < b; i = i + c)` and its like, whose body leaves `i` alone. */
export function countOf(loop: Statement): Count | undefined {
  const counter = counterOf(loop);
  if (!counter || assigns(loop.children[0], counter.text)) return undefined;
  const [start, [tested, comparison, ...limit], step] = split(loop.head, ';');
  const [sign, stride = []] = strideOf(step, counter) ?? [];
  const isSimple = split(start, ',').length === 1 && split(limit, '&&', '||', '&', '|', '?').length === 1;
  if (tested?.text !== counter.text || !isSimple) return undefined;
  const first = start.slice(seek(start, 0, '=') + 1);
  const beside = (adjustment: string): Token[] => splice(counter, '(', limit, `) ${adjustment}`);
  const ranges: Record<string, Token[][]> = {
    '+ <': [first, beside('- 1')],
    '+ !=': [first, beside('- 1')],
    '+ <=': [first, limit],
    '- >': [beside('+ 1'), first],
    '- !=': [beside('+ 1'), first],
    '- >=': [limit, first],
  };
  const [low, high] = ranges[`${sign} ${comparison?.text}`] ?? [];
  return low && { counter, low, high, stride, isDown: sign === '-' };
}

function numberOf(tokens: Token[]): number {
  const [, base = 'd', digits] =
    /^(?:\d*'([bodh]))?([\da-f]+)$/.exec(spell(tokens).toLowerCase().replace(/_/g, '')) ?? [];
  return tokens[0]?.kind === 'number' ? Number.parseInt(digits, { b: 2, o: 8, d: 10, h: 16 }[base]) : Number.NaN;
}

/** The most that an expression can be, going by the widths of its signals. NaN if the text does not tell. */
export function mostOf(tokens: Token[], module: Outline): number {
  const most = (part: Token[]): number => mostOf(part, module);
  const [shifted, summed, multiplied] = ['<<', '+', '*'].map((operator) => split(tokens, operator));
  if (shifted.length > 1) return shifted.map(most).reduce((a, b) => a * 2 ** b);
  if (summed.length > 1) return summed.map(most).reduce((a, b) => a + b);
  const [minuend, ...subtracted] = split(tokens, '-');
  if (subtracted.length > 0) return subtracted.reduce((rest, part) => rest - numberOf(part), most(minuend));
  if (multiplied.length > 1) return multiplied.map(most).reduce((a, b) => a * b);
  const [first] = tokens;
  if (first?.text === '(' && afterGroup(tokens, 0) === tokens.length) return most(inside(tokens, 0));
  const declared = first && declarationOf(module, first.text);
  if (!declared || (tokens.length > 1 && afterGroup(tokens, 1) < tokens.length)) return numberOf(tokens);
  const range = tokens.length > 1 && declared.dimensions.length === 0 ? tokens.slice(1) : declared.range;
  const [left, right] = split(inside(range, 0), ':').map(numberOf);
  return 2 ** (Math.abs(left - right) + 1) - 1;
}

/** The most rounds that a counting loop or a `repeat` can take. NaN if the text does not tell. */
export function roundsOf(loop: Statement, module: Outline): number {
  if (module.tokens[loop.start].text === 'repeat') return mostOf(loop.head, module);
  const count = countOf(loop);
  if (
    !count ||
    !(mostOf(count.stride, module) >= 1) ||
    count.stride[0].kind !== 'number' ||
    count.high.some(({ text }) => assigns(loop.children[0], text))
  )
    return Number.NaN;
  // No signal is below 0.
  const isLiteral = count.low.every(({ kind }) => kind !== 'name');
  const least = Number.isNaN(mostOf(count.low, module)) || spell(count.low).includes('-') ? Number.NaN : 0;
  return mostOf(count.high, module) + 1 - (isLiteral ? mostOf(count.low, module) : least);
}
