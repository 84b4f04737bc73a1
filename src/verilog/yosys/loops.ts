/** The loops that Yosys cannot take as they are. */
import type { Diagnostic } from '../../input/diagnostic.js';
import type { Edits } from '../source/edits.js';
import { declarationOf, isDeclaredAs, type Outline } from '../source/outline.js';
import { descendants, parseAssignment, type Statement } from '../source/statements.js';
import { afterGroup, inside, seek, spell, splice, split, type Token } from '../source/tokens.js';
import { type Marker, mark } from './markers.js';

/** Enough for a loop over the bits of a word. */
const MAX_ROUNDS = 32;

export interface LoopContext {
  module: Outline;
  /** The arrays that stay memories. */
  memories: Set<string>;
  edits: Edits;
  markers: Marker[];
  diagnostics: Diagnostic[];
}

function counterOf({ head }: Statement): Token | undefined {
  const [start, ...rest] = split(head, ';');
  return rest.length === 2 ? start[seek(start, 0, '=') - 1] : undefined;
}

/** The lowest value, the highest value and the step of `for (i = a; i < b; i = i + c)` and its like. */
function countedRange(loop: Statement, counter: Token): Token[][] | undefined {
  const [start, [tested, comparison, ...limit], step] = split(loop.head, ';');
  const stride = step.map(({ text }) => (text === counter.text ? '@' : text)).join('');
  const [, sign, by] = /^@(?:=@)?([-+])=?([\w']+)$/.exec(stride.replace(/^@?([-+])\1@?$/, '@$1=1')) ?? [];
  if (tested?.text !== counter.text || !sign || seek(limit, 0, '&&', '||') < limit.length) return undefined;
  const first = start.slice(seek(start, 0, '=') + 1);
  const last = (adjustment: string): Token[] => splice(counter, '(', limit, `) ${adjustment}`);
  const ranges: Record<string, Token[][]> = {
    '+ <': [first, last('- 1')],
    '+ !=': [first, last('- 1')],
    '+ <=': [first, limit],
    '- >': [last('+ 1'), first],
    '- >=': [limit, first],
  };
  const range = sign === '-' && by !== '1' ? undefined : ranges[`${sign} ${comparison?.text}`];
  return range && [...range, splice(counter, by)];
}

/** Makes one marker of each `memory[i] <= constant` if the loop does nothing else. Unrolled, they would swamp Yosys. */
function liftFill(loop: Statement, { module, memories, edits, markers }: LoopContext): boolean {
  const counter = counterOf(loop);
  const range = counter && countedRange(loop, counter);
  if (!counter || !range) return false;
  const fills: { memory: Token; value: Token[] }[] = [];
  for (const { kind, head } of descendants(loop.children[0])) {
    if (kind === 'block' || (kind === 'simple' && head.length === 0)) continue;
    const { left, right } = (kind === 'simple' && parseAssignment(head)) || { left: [], right: [] };
    if (!memories.has(left[0]?.text) || spell(inside(left, 1)) !== counter.text) return false;
    const select = spell(left.slice(afterGroup(left, 1)));
    if (select !== '' && select !== spell(declarationOf(module, left[0].text)?.range ?? [])) return false;
    if (!isConstant(right, module, [])) return false;
    fills.push({ memory: left[0], value: right });
  }
  const statements = fills.map(({ memory, value }) =>
    mark(markers, { kind: 'fill', memory: memory.text }, memory, [...range, value], edits),
  );
  edits.replaceStatement(loop, 'begin', ...statements, 'end');
  return true;
}

function isConstant(expression: Token[], module: Outline, counters: string[]): boolean {
  return expression.every(({ kind, text }) => {
    if (kind !== 'name' || counters.includes(text)) return true;
    const declaration = declarationOf(module, text);
    return declaration !== undefined && isDeclaredAs(declaration, 'parameter', 'localparam', 'genvar');
  });
}

/** A loop whose bounds depend on signals becomes a fixed number of guarded rounds. */
function unroll(loop: Statement, { module, edits, diagnostics }: LoopContext): void {
  const parts = split(loop.head, ';').map((part) => edits.edited(part));
  const [start, test, step] = parts.length === 3 ? parts : [[], parts[0], []];
  const body = edits.edited(module.tokens.slice(loop.children[0].start, loop.children[0].end));
  const origin = module.tokens[loop.start];
  const statement = (part: Token[]): Token[] => (part.length > 0 ? splice(origin, part, ';') : []);
  const round = splice(origin, 'if (', test, ') begin', body, statement(step), 'end');
  edits.replaceStatement(loop, 'begin', statement(start), `repeat ( ${MAX_ROUNDS} )`, round, 'end');
  const message = `this loop's bounds depend on signals; cpucheck follows it for ${MAX_ROUNDS} rounds at most`;
  diagnostics.push({
    severity: 'warning',
    message,
    remedy: 'loop over a constant range, with an if inside',
    at: origin.at,
  });
}

/** Rewrites the loops in `statement`, the inner ones first. `counters` are those of the constant loops around it. */
export function rewriteLoops(statement: Statement, context: LoopContext, counters: string[] = []): void {
  const { module, edits } = context;
  const keyword = module.tokens[statement.start]?.text;
  const counter = keyword === 'for' ? counterOf(statement) : undefined;
  const known = counter ? [...counters, counter.text] : counters;
  const bounds = counter ? statement.head.filter(({ text }) => declarationOf(module, text)) : [];
  const varies = keyword === 'while' || !isConstant(bounds, module, known);
  // Yosys refuses a counter that is declared with a value, as in `integer i = 0`.
  const { value = [] } = (counter && declarationOf(module, counter.text)) ?? {};
  if (value.length > 0) edits.replace([module.tokens[module.tokens.indexOf(value[0]) - 1], ...value]);
  if (counter && !varies && counters.length === 0 && liftFill(statement, context)) return;
  for (const child of statement.children) rewriteLoops(child, context, varies ? counters : known);
  if (varies) unroll(statement, context);
}
