/** `inside` and `==?`, as comparisons. */
import { parseStatement } from '../statements.js';
import { afterGroup, inside, seek, separated, splice, split, type Token } from '../tokens.js';

const BEFORE_OPERAND = /^([([{,;?:&|^]|&&|\|\||[<=!&|^]?=|return|case)$/;
const DIGIT_BITS: Record<string, number> = { b: 1, o: 3, h: 4 };

/** `x`, `z` and `?` in a literal match anything. */
function matches(value: Token[], item: Token[]): Token[] {
  const [origin = value[0]] = item;
  if (origin.text === '[') {
    const [low, high = []] = split(inside(item, 0), ':');
    return splice(origin, '( (', value, ') >= (', low, ') && (', value, ') <= (', high, ') )');
  }
  const literal = item.length === 1 ? origin.text.replace(/[\s_]/g, '').toLowerCase() : '';
  const [, size, base, digits] = /^(\d*)'s?([boh])(.*[xz?].*)$/.exec(literal) ?? [];
  if (!digits) return splice(origin, '( (', value, ') == (', item, ') )');
  const full = /[xz?]/.test(digits[0])
    ? digits.padStart(Math.ceil(Math.min(Number(size || 32), 1024) / DIGIT_BITS[base]), '?')
    : digits;
  const ones = (2 ** DIGIT_BITS[base] - 1).toString(16);
  const free = full.replace(/./g, (digit) => (/[xz?]/.test(digit) ? ones : '0'));
  return splice(
    origin,
    '( ( (',
    value,
    `) | ${size}'${base}${free} ) == ${size}'${base}${full.replace(/[xz?]/g, ones)} )`,
  );
}

function matchesAny(value: Token[], items: Token[]): Token[] {
  const tests = split(items, ',').map((item) => matches(value, item));
  return splice(value[0], '(', separated(tests, '||'), ')');
}

/** `case (x) inside` starts at `start`, and has lost its `inside`. It becomes a choice of the first label that holds. */
function rewriteCase(tokens: Token[], start: number): void {
  const { head, children } = parseStatement(tokens, start);
  const arms = children.filter((arm) => arm.kind === 'arm' && arm.head[0]?.text !== 'default');
  if (head.length === 0) return;
  if (arms.every((arm) => split(arm.head, ',').every((label) => label[0]?.text !== '['))) {
    tokens[start] = { ...tokens[start], text: 'casex' };
    return;
  }
  for (const arm of arms.toReversed()) tokens.splice(arm.start, arm.head.length, ...matchesAny(head, arm.head));
  tokens.splice(start + 2, head.length, ...splice(tokens[start], "1'b1"));
}

/** Where the left operand of the comparison at `index` starts. */
function operandStart(tokens: Token[], index: number): number {
  let start = index;
  for (let depth = 0; start > 0; start--) {
    const { text } = tokens[start - 1];
    if (depth === 0 && BEFORE_OPERAND.test(text)) break;
    depth += /^[)\]}]$/.test(text) ? 1 : /^[([{]$/.test(text) ? -1 : 0;
  }
  return start;
}

export function toComparisons(original: Token[]): Token[] {
  const tokens = [...original];
  for (let index = 1; index < tokens.length - 1; index++) {
    const [token, next] = [tokens[index], tokens[index + 1]];
    const isWild = /^[=!]=$/.test(token.text) && next.text === '?';
    if (!isWild && (token.text !== 'inside' || tokens[index - 1].text === '.')) continue;
    const start = operandStart(tokens, index);
    if (start === index) continue;
    if (!isWild && tokens[start - 1]?.text === 'case') {
      tokens.splice(index, 1);
      rewriteCase(tokens, start - 1);
      continue;
    }
    const end = isWild
      ? seek(tokens, index + 2, ...') ] } ; , ? : && || & | ^'.split(' '))
      : afterGroup(tokens, index + 1);
    const test = matchesAny(
      tokens.slice(start, index),
      isWild ? tokens.slice(index + 2, end) : inside(tokens, index + 1),
    );
    tokens.splice(start, end - start, ...splice(token, token.text === '!=' ? '!' : '', test));
    index = start;
  }
  return tokens;
}
