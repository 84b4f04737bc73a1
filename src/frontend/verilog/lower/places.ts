/** Positions that RTLIL leaves out, recovered from the source: those of `case` arms and of assignments. */
import type { Position } from '../../../core/input/diagnostic.js';
import type { Outline } from '../source/outline.js';
import { descendants, parseAssignment, type Statement } from '../source/statements.js';
import type { Token } from '../source/tokens.js';

const statementTables = new WeakMap<Outline, Map<Token | undefined, Statement>>();

/** The statement that starts with `token`, or the body of the block that does. */
export function statementAt(outline: Outline | undefined, token: Token | undefined): Statement | undefined {
  if (!outline || !token) return undefined;
  if (!statementTables.has(outline)) {
    const entries = outline.blocks.flatMap(({ keyword, body }) => [
      [keyword, body] as const,
      ...descendants(body).map((statement) => [outline.tokens[statement.start], statement] as const),
    ]);
    statementTables.set(outline, new Map(entries));
  }
  return statementTables.get(outline)?.get(token);
}

/** The branches of an `if` or `case`, in RTLIL's order, which has the default last. */
export function armsOf(statement: Statement | undefined): Statement[] {
  if (statement?.kind !== 'case') return statement?.children ?? [];
  const arms = statement.children.filter(({ kind }) => kind === 'arm');
  const isDefault = ({ head }: Statement): boolean => head[0]?.text === 'default';
  return [...arms.filter((arm) => !isDefault(arm)), ...arms.filter(isDefault)];
}

/** The last assignment to `name` in `statement` that is not under a further condition. */
export function assignmentTo(name: string, statement: Statement | undefined): Position | undefined {
  if (!statement || statement.kind === 'if' || statement.kind === 'case') return undefined;
  if (statement.kind === 'simple')
    return parseAssignment(statement.head)?.targets.find(({ text }) => text === name)?.at;
  return statement.children.map((child) => assignmentTo(name, child)).findLast(Boolean);
}

/** The first `assign` to `name`. */
export function continuousAssignmentTo(name: string, outline: Outline | undefined): Position | undefined {
  return outline?.assignments.flatMap(({ targets }) => targets).find(({ text }) => text === name)?.at;
}
