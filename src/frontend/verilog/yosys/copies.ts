/** Some courses write an array by a loop over all its words, or through a second array that holds its next state. */
import type { Edits } from '../source/edits.js';
import { type Block, declarationOf, isConstant, type Outline } from '../source/outline.js';
import {
  type Assignment,
  assignmentsIn,
  descendants,
  isAssignedBefore,
  parseAssignment,
  type Statement,
} from '../source/statements.js';
import { afterGroup, copied, inside, spell, splice, split, type Token } from '../source/tokens.js';
import { type Count, countOf, mostOf } from './counting.js';

const mentions = (tokens: Token[], name: Token): boolean => tokens.some(({ text }) => text === name.text);

function bare(tokens: Token[]): Token[] {
  return tokens[0]?.text === '(' && afterGroup(tokens, 0) === tokens.length ? bare(inside(tokens, 0)) : tokens;
}

function sole(statement: Statement): Statement {
  return statement.kind === 'block' && statement.children.length === 1 ? sole(statement.children[0]) : statement;
}

function assignmentOf(statement: Statement | undefined): Assignment | undefined {
  return statement && sole(statement).kind === 'simple' ? parseAssignment(sole(statement).head) : undefined;
}

/** The array in `array[counter]`. */
function arrayAt(word: Token[], { counter }: Count): Token | undefined {
  return spell(bare(word).slice(1)) === `[ ${counter.text} ]` ? bare(word)[0] : undefined;
}

interface Sweep {
  block: Block;
  loop: Statement;
  count: Count;
}

/** The loops that go over a constant range, one by one. */
function sweepsIn(module: Outline): Sweep[] {
  return module.blocks.flatMap((block) =>
    descendants(block.body).flatMap((loop) => {
      const count = countOf(loop);
      const isSweep = count && spell(count.stride) === '1' && isConstant([...count.low, ...count.high], module);
      return isSweep ? { block, loop, count } : [];
    }),
  );
}

function within(index: Token[], { counter, low, high }: Count): Token[] {
  return copied(splice(counter, '(', index, '>= (', low, ') &&', index, '<= (', high, ') )'));
}

/** A loop's body as `word = test ? value : rest`, which it may spell with `if`. */
function choiceIn(body: Statement): (Assignment & { test: Token[]; rest?: Token[] }) | undefined {
  const { kind, head, children } = sole(body);
  const [then, otherwise] = kind === 'if' ? children.map(assignmentOf) : [assignmentOf(body)];
  if (!then) return undefined;
  if (kind === 'if') {
    const isAlike =
      children.length === 1 || (otherwise?.blocking === then.blocking && spell(otherwise.left) === spell(then.left));
    return isAlike ? { ...then, test: head, rest: otherwise?.right } : undefined;
  }
  const [test, value, rest, more] = split(bare(then.right), '?', ':');
  return rest && !more ? { ...then, test, right: value, rest } : undefined;
}

/** `for (...) if (write && address == i) m[i] <= v` acts in one round, so it is `if (write) m[address] <= v`. */
export function pickRounds(module: Outline, edits: Edits): void {
  const { tokens } = module;
  for (const { block, loop, count } of sweepsIn(module)) {
    const { counter } = count;
    const { left = [], right = [], blocking, test = [], rest } = choiceIn(loop.children[0]) ?? {};
    const [array, source] = [arrayAt(left, count), rest && arrayAt(rest, count)];
    if (!array || !declarationOf(module, array.text)?.dimensions.length || (rest && !source)) continue;
    const isConjunction = split(bare(test), '||', '|', '^', '?').length === 1;
    const sides = (isConjunction ? split(bare(test), '&&', '&') : []).map((part) => split(bare(part), '==').map(bare));
    const address = sides
      .find(
        (pair) =>
          pair.length === 2 &&
          pair.some((side) => spell(side) === counter.text) &&
          split(pair.flat(), '||', '|', '^', '?', '&&', '&').length === 1,
      )
      ?.find((side) => !mentions(side, counter));
    const isKept = source?.text === array.text;
    const undoes = isKept && !blocking && isAssignedBefore(array, loop, block.body);
    if (!address || undoes || (blocking && mentions([...test, ...right], array))) continue;
    const index = splice(counter, '( (', address, ') + 0 )');
    const picked = (run: Token[]): Token[] =>
      copied(run.flatMap((token) => (token.text === counter.text ? index : token)));
    const operator = blocking ? '=' : '<=';
    const copy =
      source && !isKept
        ? splice(counter, tokens.slice(loop.start, loop.children[0].start), left, operator, rest ?? [], ';')
        : [];
    edits.replaceStatement(
      loop,
      'begin',
      copy,
      'if (',
      within(index, count),
      '&& (',
      picked(test),
      ') )',
      picked(left),
      operator,
      picked(right),
      '; end',
    );
  }
}

interface Copy extends Sweep {
  to: Token;
  from: Token;
}

function copiesIn(module: Outline, kind: Block['kind']): Copy[] {
  return sweepsIn(module).flatMap((sweep) => {
    const { left = [], right = [] } = assignmentOf(sweep.loop.children[0]) ?? {};
    const [to, from] = [left, right].map((word) => arrayAt(word, sweep.count));
    return sweep.block.kind === kind && to && from && to.text !== from.text ? { ...sweep, to, from } : [];
  });
}

function isAtMost(a: Token[], b: Token[], module: Outline): boolean {
  const areNumbers = [...a, ...b].every(({ kind }) => kind !== 'name');
  return spell(a) === spell(b) || (areNumbers && mostOf(a, module) <= mostOf(b, module));
}

/** Whether the statement runs whenever `within` does. */
function alwaysRuns(statement: Statement, within: Statement): boolean {
  return (
    within === statement ||
    (/^(block|timed)$/.test(within.kind) && within.children.some((each) => alwaysRuns(statement, each)))
  );
}

type Change = ReturnType<typeof assignmentsIn>[number];

/** What the block of a copy changes in it, if nothing else uses the copy and `back` takes only words that were copied. */
function changesOf(module: Outline, { block, loop, count, to: next, from }: Copy, back: Copy): Change[] | undefined {
  const [own, other] = [next, from].map(({ text }) => declarationOf(module, text));
  if (!own?.dimensions.length || !other || !alwaysRuns(loop, block.body)) return undefined;
  const isAlike = spell([...own.range, ...own.dimensions]) === spell([...other.range, ...other.dimensions]);
  if (!isAlike || afterGroup(own.dimensions, 0) < own.dimensions.length) return undefined;
  const looped = descendants(block.body).flatMap((each) => (each.kind === 'loop' ? descendants(each) : []));
  const changes = assignmentsIn(block.body).filter(
    ({ left, statement }) => left[0].text === next.text && !looped.includes(statement),
  );
  const isPlain = changes.every(
    ({ left }) => left[1]?.text === '[' && isConstant(left.slice(afterGroup(left, 1)), module),
  );
  const uses = module.tokens.filter(({ text }) => text === next.text).length;
  const setsFirst = changes.some(
    ({ left, statement }) => spell(left.slice(1)) === '[ 0 ]' && alwaysRuns(statement, block.body),
  );
  const low = setsFirst && spell(count.low) === '1' ? splice(next, '0') : count.low;
  const covers = isAtMost(low, back.count.low, module) && isAtMost(back.count.high, count.high, module);
  return covers && isPlain && uses === changes.length + 3 ? changes : undefined;
}

/** Has a change set an enable, an address and a value. Returns the statements that clear those, and the write that they make. */
function toPort(
  module: Outline,
  [{ loop, count, to: next, from }, back]: Copy[],
  { left, right, statement }: Change,
  position: number,
  edits: Edits,
): { defaults: string; write: Token[] } {
  const [enable, address, value] = ['enable', 'address', 'value'].map((part) => `${next.text}$${part}${position}`);
  const [select, index] = [left.slice(afterGroup(left, 1)), splice(left[0], address)];
  const range = copied(declarationOf(module, next.text)?.range ?? []);
  edits.insertAfter(
    module.tokens[module.headerEnd],
    `reg ${enable} ; reg [ 31 : 0 ] ${address} ; reg`,
    range,
    value,
    ';',
  );
  const survives = statement.start < loop.start ? splice(left[0], '!', within(index, count)) : '1';
  const place = splice(left[0], `${address} =`, inside(left, 1), `; ${enable} =`, survives);
  edits.replaceStatement(statement, 'begin', place, `; ${value}`, select, '=', right, '; end');
  const test = splice(left[0], `if ( ${enable} &&`, within(index, back.count), ')');
  return {
    defaults: `${enable} = 0 ; ${address} = 0 ; ${value} = 0 ;`,
    write: splice(left[0], test, `${from.text} [ ${address} ]`, copied(select), `<= ${value}`, copied(select), ';'),
  };
}

/**
 * A second array is a copy of the first with some words changed, and is only copied back at the clock. The changes are
 * then written in the place of copying back.
 */
export function mergeNextStates(module: Outline, edits: Edits): void {
  const { tokens } = module;
  const backs = copiesIn(module, 'clocked');
  for (const copy of backs.length > 0 ? copiesIn(module, 'combinational') : []) {
    const back = backs.find(({ from, to }) => from.text === copy.to.text && to.text === copy.from.text);
    const changes = back && changesOf(module, copy, back);
    if (!changes) continue;
    const ports = changes.map((change, position) => toPort(module, [copy, back], change, position, edits));
    edits.replaceStatement(copy.loop, 'begin end');
    edits.replaceStatement(back.loop, 'begin', ...ports.map(({ write }) => write), 'end');
    const { body } = copy.block;
    const { start, end } = body.kind === 'timed' ? body.children[0] : body;
    edits.insertBefore(tokens[start], 'begin', ...ports.map(({ defaults }) => defaults));
    edits.insertAfter(tokens[end - 1], 'end');
  }
}
