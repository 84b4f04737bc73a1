import { all, TRUE, ult } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { type Assignment, leavesOf, simplest } from '../../../engine/smt/assignment.js';
import { loadConstant } from '../../../trial/constants.js';
import { solveWithin } from '../obligation.js';
import type { Subject } from '../subject.js';
import { confirmScene, contentsIn, type Scene, stimuliFor } from './witness.js';

/** Without `lui`, a large constant takes so many instructions that small ones are worth asking for. */
function sizes({ design }: Subject, assertions: readonly Term[]): Term[] {
  if ((loadConstant(design.isa, 1, 0x12345678)?.length ?? Infinity) <= 2) return [TRUE];
  const contents = leavesOf(assertions).filter(({ op, name }) => op === 'read' && (name === 'GPR' || name === 'MEM'));
  return [all(contents.map((leaf) => ult(leaf, 0x8000))), TRUE];
}

/**
 * Tries a solution of `assertions` under each of the `preferences` in turn, until the program of its scene really
 * fails. `sceneOf` gives the contents that are needed besides the spec's own.
 */
export async function findWitness(
  subject: Subject,
  assertions: readonly Term[],
  preferences: readonly Term[],
  sceneOf: (assignment: Assignment) => Scene,
): Promise<boolean> {
  for (const size of sizes(subject, assertions)) {
    for (const preference of new Set(preferences)) {
      const wanted = [...assertions, size, preference];
      const { assignment: found } = await solveWithin(wanted, subject.budget);
      if (!found) continue;
      const assignment = simplest(wanted, found);
      const scene = sceneOf(assignment);
      const contents = [...contentsIn(subject, wanted, assignment), ...scene.contents];
      if (confirmScene(subject, { ...scene, contents }, stimuliFor(subject, wanted, assignment))) return true;
    }
  }
  return false;
}
