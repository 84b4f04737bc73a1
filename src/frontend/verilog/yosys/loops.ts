/** The loops that Yosys cannot take as they are. */
import { type Diagnostic, reject } from '../../../core/input/diagnostic.js';
import type { Edits } from '../source/edits.js';
import { declarationOf, type Outline } from '../source/outline.js';
import { assignmentsIn, type Statement } from '../source/statements.js';
import { spell, splice, split, type Token } from '../source/tokens.js';
import { counterOf, findFills, isConstant } from './fills.js';
import { type Marker, mark } from './markers.js';

/** Enough for a loop over the bits of a word. */
const MAX_ROUNDS = 32;

interface LoopContext {
  module: Outline;
  /** The arrays that stay memories. */
  memories: Set<string>;
  edits: Edits;
  markers: Marker[];
  diagnostics: Diagnostic[];
}

/** Runs the body once, with a marker in the place of each assignment. Unrolled, the loop would swamp Yosys. */
function liftFills(loop: Statement, { module, memories, edits, markers }: LoopContext): boolean {
  const statements = findFills(loop, module);
  if (!statements?.every(({ fills }) => fills.every(({ memory }) => memories.has(memory.text)))) return false;
  for (const { statement, fills } of statements) {
    const marks = fills.map(({ memory, operands }) =>
      mark(markers, { kind: 'fill', memory: memory.text }, memory, operands, edits),
    );
    edits.replaceStatement(statement, 'begin', ...marks, 'end');
  }
  edits.replace(module.tokens.slice(loop.start, loop.children[0].start));
  return true;
}

/** `for (i = 0; i < n; i = i + 1)`, where `n` is narrow, runs to the most that `n` can be and tests it inside. */
function widen(loop: Statement, { module, edits }: LoopContext, counter: Token): boolean {
  const [start, test, step] = split(loop.head, ';');
  const [tested, comparison, limit] = test;
  const { range = [] } = (limit && declarationOf(module, limit.text)) ?? {};
  const [, high] = /^\[ ([0-4]) : 0 \]$/.exec(spell(range)) ?? [];
  const isCounting = /^\S+ (\+\+|\+ \+|\+= 1|= \S+ \+ 1)$/.test(spell(step)) && start.at(-1)?.text === '0';
  const isKept = assignmentsIn(loop.children[0]).every(({ targets }) =>
    targets.every(({ text }) => text !== limit?.text && text !== counter.text),
  );
  if (!high || test.length !== 3 || tested.text !== counter.text || !/^<=?$/.test(comparison.text)) return false;
  if (!isCounting || !isKept) return false;
  const guard = edits.edited(test).map((token) => ({ ...token }));
  edits.replace([comparison, limit], `< ${2 ** (Number(high) + 1)}`);
  edits.insertBefore(module.tokens[loop.children[0].start], 'if (', guard, ')');
  return true;
}

/** A loop whose bounds depend on signals becomes a fixed number of guarded rounds. */
function unroll(loop: Statement, { module, memories, edits, diagnostics }: LoopContext): void {
  const origin = module.tokens[loop.start];
  const remedy = 'write a for loop over a constant range, with an if inside';
  if (assignmentsIn(loop).some(({ targets }) => targets.some(({ text }) => memories.has(text)))) {
    reject(origin.at, 'this loop writes an array, and its bounds are not constant', remedy);
  }
  const parts = split(loop.head, ';').map((part) => edits.edited(part));
  const [start, test, step] = parts.length === 3 ? parts : [[], parts[0], []];
  const body = edits.edited(module.tokens.slice(loop.children[0].start, loop.children[0].end));
  const statement = (part: Token[]): Token[] => (part.length > 0 ? splice(origin, part, ';') : []);
  const round = splice(origin, 'if (', test, ') begin', body, statement(step), 'end');
  edits.replaceStatement(loop, 'begin', statement(start), `repeat ( ${MAX_ROUNDS} )`, round, 'end');
  const message = `this loop's bounds depend on signals; cpucheck follows it for ${MAX_ROUNDS} rounds at most`;
  diagnostics.push({ severity: 'warning', message, remedy, at: origin.at });
}

/** Rewrites the loops in `statement`, the inner ones first. `counters` are those of the constant loops around it. */
export function rewriteLoops(statement: Statement, context: LoopContext, counters: string[] = []): void {
  const { module, edits } = context;
  const counter = counterOf(statement);
  const known = counter ? [...counters, counter.text] : counters;
  const header = counter ? split(statement.head, ';', ',') : [];
  const bounds = header.filter((part) => part.some(({ text }) => text === counter?.text)).flat();
  const declared = bounds.filter(({ text }) => declarationOf(module, text));
  const varies = module.tokens[statement.start]?.text === 'while' || !isConstant(declared, module, known);
  // Yosys refuses a counter that is declared with a value, as in `integer i = 0`.
  const { value = [] } = (counter && declarationOf(module, counter.text)) ?? {};
  if (value.length > 0) edits.replace([module.tokens[module.tokens.indexOf(value[0]) - 1], ...value]);
  if (counter && !varies && counters.length === 0 && liftFills(statement, context)) return;
  for (const child of statement.children) rewriteLoops(child, context, varies ? counters : known);
  if (varies && !(counter && widen(statement, context, counter))) unroll(statement, context);
}
