/** The loops that Yosys cannot take as they are. */
import { type Diagnostic, reject } from '../../../core/input/diagnostic.js';
import type { Edits } from '../source/edits.js';
import {
  type Block,
  declarationOf,
  isConstant,
  isDeclaredAs,
  type Outline,
  routineName,
  seenFrom,
} from '../source/outline.js';
import { assigns, descendants, type Statement } from '../source/statements.js';
import { inside, seek, splice, split, type Token } from '../source/tokens.js';
import { type Count, counterOf, countOf, roundsOf } from './counting.js';
import { filledBy } from './fills.js';
import { type Marker, mark } from './markers.js';

/** Enough for a loop over the bits of a word, and for one whose bound has a bit to spare. */
const USUAL_ROUNDS = 32;
const MAX_ROUNDS = 64;

interface LoopContext {
  module: Outline;
  /** The arrays that stay memories. */
  memories: Set<string>;
  edits: Edits;
  markers: Marker[];
  diagnostics: Diagnostic[];
}

/** Has Yosys run the body once, with a free wire for the counter. Unrolled, the loop would swamp it. */
function lift(loop: Statement, { module, edits, markers }: LoopContext): void {
  const { tokens, headerEnd } = module;
  const { counter, low, high, stride, isDown } = countOf(loop) as Count;
  const [body] = loop.children;
  const wire = `round$${markers.length}`;
  const declared = declarationOf(module, counter.text);
  const type = declared?.range.length
    ? [isDeclaredAs(declared, 'signed') ? 'signed' : '', declared.range]
    : ['signed [ 31 : 0 ]'];
  edits.insertAfter(tokens[headerEnd], 'wire', ...type, wire, ';');
  const [end] = splice(counter, 'end');
  const operands = [splice(counter, wire), low, high, stride];
  const marker = mark(markers, { kind: 'rounds', end, isDown }, tokens[loop.start], operands, edits);
  for (const token of tokens.slice(body.start, body.end)) if (token.text === counter.text) edits.replace([token], wire);
  edits.replace(tokens.slice(loop.start, body.start), 'begin', marker);
  edits.insertAfter(tokens[body.end - 1], [end]);
}

/** The head of a loop of so many rounds. Yosys takes `repeat` in a function only if all its arguments are constant. */
function repeating({ start }: Statement, origin: Token, rounds: string | Token[]): Token[] {
  const counter = `turn$${start}`;
  return splice(origin, `for ( integer ${counter} = 0 ; ${counter} < (`, rounds, `) ; ${counter} = ${counter} + 1 )`);
}

/** A loop whose bounds depend on signals becomes as many guarded rounds as their widths allow. */
function unroll(loop: Statement, { module, memories, edits, diagnostics }: LoopContext): void {
  const origin = module.tokens[loop.start];
  const most = roundsOf(loop, module);
  if (!(most <= MAX_ROUNDS)) {
    const remedy = 'write a for loop over a constant range, with an if inside';
    if ([...memories].some((name) => assigns(loop, name)))
      reject(origin.at, 'this loop writes an array, and its bounds are not constant', remedy);
    const message = `this loop's bounds depend on signals; cpucheck follows it for ${USUAL_ROUNDS} rounds at most`;
    diagnostics.push({ severity: 'warning', message, remedy, at: origin.at });
  }
  const parts = split(loop.head, ';').map((part) => edits.edited(part));
  const left = `left$${loop.start}`;
  const countdown = [['integer', left, '=', parts[0]], [left, '> 0'], [`${left} = ${left} - 1`]].map((each) =>
    splice(origin, ...each),
  );
  const [start, test, step] = parts.length === 3 ? parts : origin.text === 'repeat' ? countdown : [[], parts[0], []];
  const statement = (part: Token[]): Token[] => (part.length > 0 ? splice(origin, part, ';') : []);
  const name = start[seek(start, 0, '=') - 1]?.text === ']' ? 0 : seek(start, 0, '=') - 1;
  const declaration = name > 0 ? splice(origin, `: ${left}$block`, statement(start.slice(0, name + 1))) : [];
  const body = edits.edited(module.tokens.slice(loop.children[0].start, loop.children[0].end));
  const round = splice(origin, 'if (', test, ') begin', body, statement(step), 'end');
  const rounds = repeating(loop, origin, String(most <= MAX_ROUNDS ? Math.max(most, 0) : USUAL_ROUNDS));
  edits.replaceStatement(loop, 'begin', declaration, statement(start.slice(Math.max(name, 0))), rounds, round, 'end');
}

/** Whether a function gets only constants, as one that works out a width does. Yosys then follows its loops. */
function isCalledOnConstants(module: Outline, block: Block): boolean {
  const { tokens } = module;
  if (block.keyword.text !== 'function') return false;
  const name = routineName(module, block);
  const isCall = (token: Token, index: number): boolean =>
    token !== name && token.text === name.text && tokens[index + 1].text === '(';
  return tokens.every((token, index) => !isCall(token, index) || isConstant(inside(tokens, index + 1), module));
}

/** Rewrites the loops of a block, the inner ones first. */
export function rewriteLoops(block: Block, outer: LoopContext): void {
  if (!descendants(block.body).some(({ kind }) => kind === 'loop')) return;
  const { edits, memories } = outer;
  const module = seenFrom(outer.module, block);
  const context = { ...outer, module };
  const signals = isCalledOnConstants(outer.module, block)
    ? module.declarations.filter((each) => outer.module.declarations.includes(each))
    : module.declarations;
  const isSignal = ({ text }: Token): boolean => signals.some(({ name }) => name.text === text);
  /** `counters` are those of the constant loops around the statement. */
  const rewrite = (statement: Statement, counters: string[]): void => {
    const { kind, head, children } = statement;
    const counter = counterOf(statement);
    // Yosys refuses a counter that is declared with a value, as in `integer i = 0`.
    const { value = [] } = (counter && declarationOf(outer.module, counter.text)) ?? {};
    if (value.length > 0) edits.replace([module.tokens[module.tokens.indexOf(value[0]) - 1], ...value]);
    const filled = counters.length === 0 ? filledBy(statement, module, block.kind === 'initial') : undefined;
    if (filled?.every((name) => memories.has(name) || name.includes('.'))) {
      for (const each of descendants(statement)) if (each.kind === 'loop') lift(each, context);
      return;
    }
    const known = counter ? [...counters, counter.text] : counters;
    const parts = kind === 'loop' ? split(head, ';', ',') : [];
    const bounds = parts.filter((part) => !counter || part.some(({ text }) => text === counter.text)).flat();
    const varies =
      !isConstant(bounds.filter(isSignal), module, known) ||
      (counter && assigns(children[0], counter.text) && isSignal(counter));
    for (const child of children) rewrite(child, varies ? counters : known);
    const header = kind === 'loop' ? module.tokens.slice(statement.start, children[0].start) : [];
    if (varies) unroll(statement, context);
    else if (header[0]?.text === 'repeat') edits.replace(header, repeating(statement, header[0], edits.edited(head)));
  };
  rewrite(block.body, []);
}
