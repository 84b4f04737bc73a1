/** Which cells of the stall and bypass tables a pair of instructions calls for. */

import type { Diagnostic } from '../../../core/input/diagnostic.js';
import { constant, eq, TRUE } from '../../../core/model/build.js';
import { substitute } from '../../../core/model/walk.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import type { Cell, Pipeline, Selector } from '../../../isa/design/pipeline.js';
import { WORD } from '../../../isa/spec/encoding.js';
import type { Instruction, Isa } from '../../../isa/spec/isa.js';
import type { OperandLemma } from './operands.js';

interface Producer {
  instruction: Instruction;
  stage: number;
}

/** A name that is no class stands for that one instruction. */
export function membersOf({ classes }: Pipeline, isa: Isa, name: string): Instruction[] {
  return isa.instructions.filter((instruction) => (classes.get(name) ?? [name]).includes(instruction.name));
}

/** The stage and the instructions that a heading such as `E.load` names, if it is of that kind. */
export function sourceOf(pipeline: Pipeline, isa: Isa, { source }: Cell): { stage: number; members: Instruction[] } {
  const stage = pipeline.stages.findIndex(({ name }) => source.startsWith(`${name}.`));
  return { stage, members: stage < 0 ? [] : membersOf(pipeline, isa, source.slice(source.indexOf('.') + 1)) };
}

/** A design's decoder looks at the opcode alone, and a counterexample may put anything in the other bits. */
function recognise(isa: Isa, word: number): Instruction | undefined {
  const general = isa.instructions.filter(({ specialCaseOf }) => specialCaseOf === undefined);
  return general.find(({ opcodeMask, match }) => ((word ^ match) & opcodeMask) === 0);
}

/** The youngest instruction ahead that writes the selector's register, and the stage that it is in. */
function findProducer(
  isa: Isa,
  pipeline: Pipeline,
  lemma: OperandLemma,
  selector: Selector,
  counterexample: Assignment,
): Producer | undefined {
  const { window } = lemma;
  const index = constant(5, counterexample(window.at(selector.stage, window.tracked.running(selector.index))));
  for (const [stage, { word: field }] of pipeline.stages.entries()) {
    const word = Number(counterexample(window.at(0, field)));
    const instruction = recognise(isa, word);
    const register = instruction?.effects.register;
    const writes = register && substitute(eq(register.index, index), new Map([[WORD.name, constant(32, word)]]));
    if (stage > 0 && instruction && writes === TRUE) return { instruction, stage };
  }
  return undefined;
}

/**
 * Says which cell of the tables should have dealt with a counterexample to a selector's lemma. No cell is to blame
 * if the producer is among the `faulty`, which write back something else than they should.
 */
export function nameEntry(
  pipeline: Pipeline,
  lemma: OperandLemma,
  selector: Selector,
  counterexample: Assignment,
  faulty: string[],
): Diagnostic | undefined {
  const { design, last } = lemma.window.tracked;
  const { isa } = design;
  const reader = recognise(isa, Number(counterexample(WORD)));
  const producer = findProducer(isa, pipeline, lemma, selector, counterexample);
  if (!reader || !producer || faulty.includes(producer.instruction.name)) return undefined;
  const cellFor = (cells: Cell[], stage: number): Cell | undefined =>
    cells.find((cell) => {
      const source = sourceOf(pipeline, isa, cell);
      return source.stage === stage && source.members.includes(producer.instruction);
    });
  const behind = (stage: number): string => `${producer.instruction.name} in ${pipeline.stages[stage].name}`;

  if (producer.instruction.timing.tnew - (producer.stage - 1) > selector.stage) {
    const row = pipeline.stall?.rows.find(({ waiting, reads }) => {
      return reads.includes(selector.field) && membersOf(pipeline, isa, waiting).includes(reader);
    });
    const cell = row && cellFor(row.cells, producer.stage);
    const message = `missing stall: ${reader.name} must wait for its ${selector.field} behind ${behind(producer.stage)}`;
    const remedy = `write "stall" in the row ${row?.waiting ?? `of ${reader.name}`} under ${cell?.source ?? 'that class'}`;
    return { severity: 'warning', message, remedy, at: cell?.at ?? selector.at };
  }
  // The last selector that can still see the producer has the last word.
  const chain = pipeline.selectors.filter(({ field, stage }) => {
    return field === selector.field && stage <= selector.stage && stage + producer.stage <= last;
  });
  const { name, stage, cells, at } = chain.sort((a, b) => b.stage - a.stage)[0] ?? selector;
  const from = Math.min(stage + producer.stage, last);
  const cell = cellFor(cells, from);
  const message = `missing or wrong bypass: ${name} must give ${reader.name} the result of ${behind(from)}`;
  const remedy = `name the signal that holds it in the row ${cell?.source ?? 'of that class'} under ${name}`;
  return { severity: 'warning', message, remedy, at: cell?.at ?? at };
}
