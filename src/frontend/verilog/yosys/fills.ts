/** Recognises loops that only fill arrays with constants, as a reset does. */
import { declarationOf, isDeclaredAs, type Outline } from '../source/outline.js';
import { descendants, parseAssignment, type Statement } from '../source/statements.js';
import { afterGroup, inside, seek, spell, splice, split, type Token } from '../source/tokens.js';

export interface Fill {
  memory: Token;
  /** The first index, the last, the step and the value. */
  operands: Token[][];
}

export function isConstant(expression: Token[], module: Outline, counters: string[] = []): boolean {
  return expression.every(({ kind, text }) => {
    if (kind !== 'name' || counters.includes(text)) return true;
    const declaration = declarationOf(module, text);
    return declaration !== undefined && isDeclaredAs(declaration, 'parameter', 'localparam', 'genvar');
  });
}

/** The variable that a `for` loop counts with. */
export function counterOf({ kind, head }: Statement): Token | undefined {
  const [start, test, step] = kind === 'loop' ? split(head, ';') : [];
  if (!step) return undefined;
  const started = split(start, ',').flatMap((part) => part[seek(part, 0, '=') - 1] ?? []);
  return started.find(({ text }) => text === test[0]?.text) ?? started[0];
}

/** The lowest value, the highest value and the step of `for (i = a; i < b; i = i + c)` and its like. */
function countedRange(loop: Statement, counter: Token): Token[][] | undefined {
  const [start, [tested, comparison, ...limit], step] = split(loop.head, ';');
  const stride = step.map(({ text }) => (text === counter.text ? '@' : text)).join('');
  const [, sign, by] = /^@(?:=@)?([-+])=?([\w']+)$/.exec(stride.replace(/^@?([-+])\1@?$/, '@$1=1')) ?? [];
  const isSimple = split(start, ',').length === 1 && split(limit, '&&', '||').length === 1;
  if (tested?.text !== counter.text || !sign || !isSimple || (sign === '-' && by !== '1')) return undefined;
  const first = start.slice(seek(start, 0, '=') + 1);
  const beside = (adjustment: string): Token[] => splice(counter, '(', limit, `) ${adjustment}`);
  const ranges: Record<string, Token[][]> = {
    '+ <': [first, beside('- 1')],
    '+ !=': [first, beside('- 1')],
    '+ <=': [first, limit],
    '- >': [beside('+ 1'), first],
    '- >=': [limit, first],
  };
  const range = ranges[`${sign} ${comparison?.text}`];
  return range && [...range, splice(counter, by)];
}

/** For a target such as `memory[i]` or `memory[i + 1]`. */
function fillOf(target: Token[], value: Token[], counter: Token, range: Token[][], module: Outline): Fill | undefined {
  const [memory] = target;
  const [index, ...offset] = inside(target, 1);
  const array = memory && declarationOf(module, memory.text);
  const select = spell(target.slice(afterGroup(target, 1)));
  if (!array?.dimensions.length || index?.text !== counter.text || (select !== '' && select !== spell(array.range)))
    return undefined;
  if (offset.length > 0 && !(offset.length === 2 && offset[0].text === '+' && isConstant(offset, module)))
    return undefined;
  const [first, last] = range.map((bound) => splice(memory, '(', bound, ')', offset));
  return { memory, operands: [first, last, range[2], spell(value) === "'1" ? splice(memory, '- 1') : value] };
}

/** What each assignment in the loop fills. Undefined if the loop does anything else, or its conditions use the counter. */
export function findFills(loop: Statement, module: Outline): { statement: Statement; fills: Fill[] }[] | undefined {
  const counter = counterOf(loop);
  const range = counter && countedRange(loop, counter);
  if (!counter || !range) return undefined;
  const found = [];
  for (const statement of descendants(loop.children[0])) {
    const { kind, head } = statement;
    if (kind === 'block' || head.length === 0) continue;
    if (kind === 'if' && head.every(({ text }) => text !== counter.text)) continue;
    const { left, right } = (kind === 'simple' && parseAssignment(head)) || {};
    if (!left || !right || !isConstant(right, module)) return undefined;
    const isZero = /^(\d*'[bodh])?0+$/i.test(spell(right));
    const targets = left[0].text === '{' && isZero ? split(inside(left, 0), ',') : [left];
    const fills = targets.flatMap((target) => fillOf(target, right, counter, range, module) ?? []);
    if (fills.length < targets.length) return undefined;
    found.push({ statement, fills });
  }
  return found;
}
