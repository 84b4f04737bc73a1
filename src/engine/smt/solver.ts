import { createHash } from 'node:crypto';
import { FALSE, TRUE } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import { abstractArithmetic } from './abstract.js';
import { type Assignment, assign, satisfies } from './assignment.js';
import { type Limits, submit, type TimedAnswer } from './pool.js';
import { type Script, translate } from './smtlib.js';

export type { Assignment } from './assignment.js';
export { toSmtLib } from './smtlib.js';

export interface SolveOptions extends Limits {
  /** The terms whose values are wanted. */
  show?: readonly Term[];
  /** Try first with multiplication and division as uninterpreted functions. The answer is exact either way. */
  abstract?: boolean;
}

export interface Solution {
  status: 'sat' | 'unsat' | 'unknown';
  /** If `sat`, the values of `show`. */
  values: bigint[];
  /** If `sat`, the whole solution. */
  assignment?: Assignment;
  /** If `unknown`, why. */
  reason?: string;
  /** The time that the solver took over this question, without that spent waiting for a thread. */
  seconds: number;
}

/** Instructions of one kind, and mutants of one design, ask the same question under other names. */
const answers = new Map<string, TimedAnswer>();
const pending = new Map<string, Limits & { answer: Promise<TimedAnswer> }>();
const MOST_ANSWERS = 20_000;

async function ask({ text, leaves }: Script, limits: Limits): Promise<TimedAnswer> {
  const key = createHash('sha256').update(text).digest('base64');
  const known = answers.get(key);
  if (known) return known;
  const twin = pending.get(key);
  const shared = twin && twin.signal === limits.signal && twin.seconds === limits.seconds && (await twin.answer);
  if (shared) return { ...shared, seconds: 0 };
  const asked = submit({ text, widths: leaves.map((leaf) => leaf.width) }, limits);
  pending.set(key, { ...limits, answer: asked });
  const answer = await asked;
  pending.delete(key);
  if (answers.size >= MOST_ANSWERS) answers.clear();
  if (answer.status !== 'unknown') answers.set(key, answer);
  return answer;
}

/** Whether the one-bit `assertions` can all hold. A solution is checked by evaluation before it is returned. */
export async function solve(assertions: readonly Term[], options: SolveOptions = {}): Promise<Solution> {
  const { show = [], abstract, ...limits } = options;
  let seconds = 0;
  const open = assertions.filter((assertion) => assertion !== TRUE);
  const check = (assignment: Assignment): Solution | undefined => {
    if (!satisfies(assignment, open)) return undefined;
    return { status: 'sat', values: show.map(assignment), assignment, seconds };
  };
  if (open.includes(FALSE)) return { status: 'unsat', values: [], seconds };
  const allZero = check(assign([], []));
  if (allZero) return allZero;

  const abstracted = abstract ? abstractArithmetic(open) : open;
  const forms = abstracted.some((term, i) => term !== open[i]) ? [abstracted, open] : [open];
  for (const form of forms) {
    const script = translate(form);
    const answer = await ask(script, limits);
    seconds += answer.seconds;
    if (answer.status !== 'sat') return { ...answer, values: [], seconds };
    const solution = check(assign(script.leaves, answer.values));
    if (solution) return solution;
  }
  return { status: 'unknown', values: [], seconds, reason: 'the solver gave a solution that does not hold' };
}
