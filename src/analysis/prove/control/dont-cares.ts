/** A don't-care is safe if its value makes no difference to what its instruction does. */

import { constant, eq, not, variable, xor } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { substitute } from '../../../core/model/walk.js';
import type { Finding } from '../../../core/result/finding.js';
import { mergeOutcomes, type Outcome } from '../../../core/result/result.js';
import type { Design } from '../../../isa/design/design.js';
import type { Cell, Row } from '../../../isa/design/structure.js';
import type { Instruction } from '../../../isa/spec/isa.js';
import { replaceBits } from '../../../isa/spec/lanes.js';
import { discharge, type ProofBudget, solveWithin } from '../obligation.js';
import { backedBy } from '../subject.js';
import { type Clocks, clocksOf, type InstructionClock } from './clocks.js';

interface PlacedCell {
  row: Row;
  cell: Cell;
  /** The wire of the row's signal. */
  wire: string;
}

/** The cells under an instruction, in all of the design's tables, but for the opcodes. */
function cellsUnder({ structure }: Design, { name }: Instruction): PlacedCell[] {
  return (structure?.controllers ?? []).flatMap(({ table, prefix }) => {
    const column = table?.columns.findIndex((each) => each.name === name) ?? -1;
    const rows = column < 0 ? [] : (table?.rows.filter((row) => !row.decodes) ?? []);
    return rows.map((row) => ({ row, cell: row.cells[column], wire: prefix + row.signal }));
  });
}

/** Whether the instruction does the same when these cells take other values. */
function isIndifferent({ effects, value }: InstructionClock, cells: PlacedCell[]): Term {
  const others = cells.map(({ row, cell }) => {
    const { name } = value(variable(cell.unknown as string, row.width));
    return [name, variable(`other ${name}`, row.width)] as const;
  });
  return eq(effects, substitute(effects, new Map(others)));
}

async function showUnsafe(
  clock: InstructionClock,
  { name }: Instruction,
  open: PlacedCell,
  budget: ProofBudget,
): Promise<Finding[]> {
  const matters = not(isIndifferent(clock, [open]));
  const { status } = await solveWithin([...clock.assumptions, matters], budget);
  const shown = status === 'sat' ? await clock.findProgram(matters) : undefined;
  if (!shown) return [];
  const finding: Finding = {
    // Shrinking may end at another bug, which then has a finding of its own.
    ...(shown.instructions.includes(name) ? shown : {}),
    kind: 'dont-care',
    message: `${open.row.label} under ${name} is not a don't-care: its value changes what ${name} does`,
    instructions: [name],
    signals: [open.wire],
    sources: [open.cell.at],
  };
  return [finding];
}

async function proveColumn(
  design: Design,
  clocks: Clocks,
  instruction: Instruction,
  budget: ProofBudget,
): Promise<Partial<Outcome>> {
  const open = cellsUnder(design, instruction).filter(({ cell }) => cell.unknown);
  if (open.length === 0) return {};
  const clock = clocks(instruction);
  const name = `don't-cares of ${instruction.name}`;
  const scope = `${open.map(({ row }) => row.label).join(', ')}: no value changes the writes or the next PC`;
  const { proof } = await discharge(
    { name, assumptions: clock.assumptions, claim: isIndifferent(clock, open), scope },
    budget,
  );
  if (proof.status !== 'refuted') return { proofs: [proof] };
  const findings = (await Promise.all(open.map((cell) => showUnsafe(clock, instruction, cell, budget)))).flat();
  return {
    proofs: [backedBy(proof, findings.length > 0)],
    findings: findings.map((each) => ({ ...each, refutes: [name] })),
  };
}

export async function proveDontCares(design: Design, clocks: Clocks, budget: ProofBudget): Promise<Outcome> {
  return mergeOutcomes(
    await Promise.all(design.isa.instructions.map((each) => proveColumn(design, clocks, each, budget))),
  );
}

/** The fixed cells that could be x, as a sentence for each instruction. All that are listed can be x at once. */
export async function listLooseCells(design: Design, budget: ProofBudget): Promise<string[]> {
  const signals = design.structure?.controllers.flatMap((controller) => controller.signals) ?? [];
  const flipsOf = (wire: string): string => `flips of ${wire}`;
  const flippable = signals.map(({ wire, width }): [string, Term] => {
    return [wire, xor(design.cpu.model.wires.get(wire)?.value as Term, variable(flipsOf(wire), width))];
  });
  const clocks = signals.length > 0 ? await clocksOf(design, budget, flippable) : undefined;
  if (!clocks) return ['Cells that could be x are listed only for the control table of a single-cycle YAML design.'];
  const unflipped = new Map(signals.map(({ wire, width }) => [flipsOf(wire), constant(width, 0)]));
  const listColumn = async (instruction: Instruction): Promise<string[]> => {
    const { assumptions, effects } = clocks(instruction);
    const loose: string[] = [];
    let flips = unflipped;
    for (const { row, wire } of cellsUnder(design, instruction).filter(({ cell }) => !/^x+$/.test(cell.bits ?? ''))) {
      const more = replaceBits(
        flips.get(flipsOf(wire)) as Term,
        row.low,
        variable(`${flipsOf(wire)} ${row.low}`, row.width),
      );
      const tried = new Map(flips).set(flipsOf(wire), more);
      const differs = not(eq(substitute(effects, tried), substitute(effects, unflipped)));
      if ((await solveWithin([...assumptions, differs], budget)).status !== 'unsat') continue;
      flips = tried;
      loose.push(row.label);
    }
    return loose.length > 0 ? [`Under ${instruction.name}, these could be x: ${loose.join(', ')}.`] : [];
  };
  const notes = (await Promise.all(design.isa.instructions.map(listColumn))).flat();
  return notes.length > 0 ? notes : ['No fixed cell could be x.'];
}
