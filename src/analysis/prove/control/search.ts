/** Counterexample-guided search for the cheapest choice that makes a claim hold for everything else. */
import { add, all, constant, eq, firstOf, implies, ne, not, ult, zext } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter, substitute } from '../../../core/model/walk.js';
import type { Budget } from '../../../core/result/budget.js';
import { type Assignment, leavesOf } from '../../../engine/smt/assignment.js';
import { solveWithin } from '../obligation.js';

const MAX_ROUNDS = 200;
const COST_WIDTH = 16;

export interface Search {
  /** The variables to choose. Each that is not 0 costs 1. */
  choices: Term[];
  /** Which choices may be made. */
  allowed: Term;
  assumptions: Term[];
  claim: Term;
}

/** What the claim demands of the choices in one counterexample. */
function lesson({ choices, assumptions, claim }: Search, asked: Term[], counterexample: Assignment): Term {
  const words = leavesOf(asked).filter(({ op }) => op === 'read');
  const known = (term: Term): Term => constant(term.width, counterexample(term));
  return rewriter({
    variable: (variable) => (choices.includes(variable) ? undefined : known(variable)),
    // Another choice may read another address, and the counterexample has 0 wherever it did not look.
    read(memory, address, width) {
      const seen = words.filter(({ name }) => name === memory);
      return firstOf(
        seen.map((word) => [eq(address, known(word.args[0])), known(word)]),
        constant(width, 0),
      );
    },
  })(implies(all(assumptions), claim));
}

/** The cheapest choice that works, `none` if it is proved that none does, or `unknown`. */
export async function cheapestChoice(search: Search, budget: Budget): Promise<Assignment | 'none' | 'unknown'> {
  const { choices, allowed, assumptions, claim } = search;
  const cost = choices.reduce((sum, choice) => add(sum, zext(ne(choice, 0), COST_WIDTH)), constant(COST_WIDTH, 0));
  const lessons = [allowed];
  let limit = 0;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const { status, assignment } = await solveWithin([...lessons, ult(cost, limit + 1)], budget);
    if (!assignment) {
      const unlimited = status === 'unsat' ? (await solveWithin(lessons, budget)).status : status;
      if (unlimited !== 'sat') return unlimited === 'unsat' ? 'none' : 'unknown';
      limit++;
      continue;
    }
    const chosen = new Map(choices.map((choice) => [choice.name, constant(choice.width, assignment(choice))]));
    const asked = [...assumptions, not(claim)].map((term) => substitute(term, chosen));
    const check = await solveWithin(asked, budget);
    if (!check.assignment) return check.status === 'unsat' ? assignment : 'unknown';
    lessons.push(lesson(search, asked, check.assignment));
  }
  return 'unknown';
}
