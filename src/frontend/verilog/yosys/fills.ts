/** Recognises loops that only fill arrays with constants, as a reset does. */
import { declarationOf, isConstant, isDeclaredAs, type Outline } from '../source/outline.js';
import { parseAssignment, type Statement, targetsIn } from '../source/statements.js';
import type { Token } from '../source/tokens.js';
import { countOf } from './counting.js';

/** The array in `m[i][3:0]`, if all that selects from it is constant. A hierarchical name is taken for one. */
function arrayOf(target: Token[], module: Outline, counters: string[]): string | undefined {
  let open = 1;
  while (target[open]?.text === '.') open += 2;
  const isArray = open > 1 || declarationOf(module, target[0]?.text)?.dimensions.length;
  const isIndexed = target[open]?.text === '[' && isConstant(target.slice(open), module, counters);
  return isArray && isIndexed
    ? target
        .slice(0, open)
        .map(({ text }) => text)
        .join('')
    : undefined;
}

/** The simple statements of a loop that no condition guards. */
function everyRound({ children: [body] }: Statement): Statement[] {
  return (body.kind === 'block' ? body.children : [body]).filter(({ kind }) => kind === 'simple');
}

/**
 * The arrays that a loop over a constant range fills, if that is all that it does. Indices, values and conditions may
 * use its counters. What an `initial` block copies from elsewhere is unknown, so with `isInitial` any value will do.
 */
export function filledBy(loop: Statement, module: Outline, isInitial = false): string[] | undefined {
  if (loop.kind !== 'loop') return undefined;
  const arrays: string[] = [];
  const assigned = new Set(targetsIn(loop));
  const isGenerated = ({ text }: Token): boolean =>
    module.declarations.some((each) => each.name.text === text && isDeclaredAs(each, 'genvar'));
  const isLocal = (name: string): boolean =>
    module.tokens.filter(({ text }, index) => text === name && (index < loop.start || index >= loop.end)).length === 1;
  /** The variables that a statement sets for those after it in the round, such as an index. Nothing else may use them. */
  const passedOn = ({ kind, head }: Statement, known: string[]): string[] => {
    const { left = [], right = [], targets = [], blocking } = (kind === 'simple' && parseAssignment(head)) || {};
    const names = targets.map(({ text }) => text);
    // `splitWords` passes any value through variables of its own.
    const isSplit = names.every((name) => name.startsWith('word$'));
    const isOwn = left.length === 1 && isLocal(names[0]) && !module.ports.includes(names[0]);
    return blocking && (isSplit || isOwn) && ((isSplit && isInitial) || isConstant(right, module, known)) ? names : [];
  };
  /** The statements that set a register beside the arrays, alike in every round. */
  const beside = new Set(
    everyRound(loop).filter(({ head }) => {
      const { left = [], right = [] } = parseAssignment(head) ?? {};
      const [name] = left;
      const isOnce =
        left.length === 1 &&
        module.tokens.slice(loop.start, loop.end).filter(({ text }) => text === name.text).length === 1;
      return isOnce && isConstant(right, module);
    }),
  );
  const fills = (statement: Statement, counters: string[]): boolean => {
    const { kind, head, children } = statement;
    if (beside.has(statement)) return true;
    if (kind === 'block') {
      const known = [...counters];
      return children.every((child) => {
        const passed = passedOn(child, known);
        known.push(...passed);
        return passed.length > 0 || fills(child, known);
      });
    }
    if (kind === 'loop') {
      const count = countOf(statement);
      const bounds = count ? [...count.low, ...count.high, ...count.stride] : [];
      const isFixed = isConstant(bounds, module, counters) && !bounds.some(isGenerated);
      return count !== undefined && isFixed && fills(children[0], [...counters, count.counter.text]);
    }
    if (kind !== 'simple') {
      const isSteady = head.every(({ text }) => !counters.includes(text) && !assigned.has(text));
      return (isSteady || isConstant(head, module, counters)) && children.every((child) => fills(child, counters));
    }
    const { left, right } = parseAssignment(head) ?? {};
    if (!left || !right) return head.length === 0;
    const isKnown = isInitial || isConstant(right, module, counters);
    arrays.push(left[0].text === '{' ? '' : (arrayOf(left, module, counters) ?? ''));
    return isKnown && !arrays.includes('');
  };
  return fills(loop, []) && (arrays.length > 0 || beside.size === 0) ? arrays : undefined;
}
