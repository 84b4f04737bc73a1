/** Runs one program of the user's, on the golden model or on a design, until it ends or idles. */

import { diagramOf } from '../analysis/diagram/diagram.js';
import type { Diagnostic } from '../core/input/diagnostic.js';
import { type Program, type TestCase, type Trace, WRITE_SIZE, type WriteLog } from '../core/model/execution.js';
import type { Diagram } from '../core/result/diagram.js';
import type { Write } from '../core/result/finding.js';
import { requireModel } from '../engine/choose.js';
import { Golden } from '../engine/golden/golden.js';
import { Runner } from '../engine/sim/runner.js';
import { hexAddress } from '../isa/asm/hex.js';
import type { Design } from '../isa/design/design.js';
import { decode } from '../isa/spec/encoding.js';
import type { Isa } from '../isa/spec/isa.js';
import { writesOf } from '../trial/trace.js';

export interface Run {
  /** In program order. */
  writes: Write[];
  /** Instructions of the golden model, or cycles of a design. */
  steps: number;
  end: Trace['end'];
  warnings: Diagnostic[];
  diagram?: Diagram;
}

/** The cycles without a write after which a design idles, beyond those that it takes to pass over the whole program. */
const QUIET_CYCLES = 1024;
const CYCLES_PER_WORD = 16;
/** A program may be waiting for a timer, or computing in registers that cannot be watched. */
const PATIENT_QUIET_CYCLES = 1 << 18;
const MAX_DRAWN_CYCLES = 2000;
/** Enough to show the loop in which an idle run ends. */
const CYCLES_AFTER_LAST_WRITE = 16;

function warning(message: string, remedy?: string): Diagnostic {
  return { severity: 'warning', message, remedy };
}

function limitWarnings({ end, steps }: Pick<Trace, 'end' | 'steps'>, unit: string): Diagnostic[] {
  return end === 'limit' ? [warning(`stopped after ${steps} ${unit}`, 'raise --max-steps to run on')] : [];
}

/** Like MARS, it goes on past what is unpredictable wherever it can. */
export function runGolden(isa: Isa, program: Program, maxSteps: number): Run {
  const golden = new Golden(isa, { lenient: true });
  const trace = golden.run(program, maxSteps);
  const warnings = golden.warnings.map(({ pc, reason }) =>
    warning(`at ${hexAddress(pc)}, CPUs may differ after ${reason}`),
  );
  if (trace.end === 'unpredictable') {
    const { pc, reason } = golden.unpredictable;
    warnings.push(warning(`stopped at ${hexAddress(pc)} by ${reason}`));
  }
  warnings.push(...limitWarnings(trace, 'instructions'));
  return { writes: writesOf(trace, true, isa), steps: trace.steps, end: trace.end, warnings };
}

function quietCycles({ cpu }: Design, { words, handler = [] }: Program): number {
  const patient = cpu.interrupt !== undefined || cpu.registerWrites.length === 0;
  return (patient ? PATIENT_QUIET_CYCLES : QUIET_CYCLES) + CYCLES_PER_WORD * (words.length + handler.length);
}

/** Without a delay slot, fetch stands still in a jump to itself just as it does in a hang. */
function jumpsToItself({ cpu, isa }: Design, runner: Runner, { words }: Program): boolean {
  const word = words[Number(runner.value(cpu.fetch))] ?? isa.idle;
  return !isa.delaySlot && decode(isa, word)?.effects.jump !== undefined;
}

function runUntilQuiet(design: Design, runner: Runner, test: TestCase, maxCycles: number): Trace['end'] {
  const patience = quietCycles(design, test.program);
  runner.start(test);
  for (let cycle = 0, written = 0, quiet = 0; cycle < maxCycles && runner.step(); cycle++) {
    const { registers, memory } = runner.trace;
    quiet = registers.count + memory.count === written ? quiet + 1 : 0;
    written = registers.count + memory.count;
    if (quiet > patience) return 'idle';
  }
  const { end } = runner.trace;
  return end === 'hang' && jumpsToItself(design, runner, test.program) ? 'idle' : end;
}

function lastWrite({ entries, count }: WriteLog): number {
  return count > 0 ? entries[count * WRITE_SIZE - 1] : 0;
}

/** It starts the runner again. */
function withDiagram(run: Run, design: Design, runner: Runner, test: TestCase): Run {
  const { registers, memory } = runner.trace;
  const busy = Math.max(lastWrite(registers), lastWrite(memory)) + CYCLES_AFTER_LAST_WRITE;
  const cycles = run.end === 'idle' ? Math.min(busy, run.steps) : run.steps;
  const diagram = diagramOf(design, runner, test, Math.min(cycles, MAX_DRAWN_CYCLES));
  const warnings = [...run.warnings];
  if (!diagram) warnings.push(warning(`no diagram: no pipeline stages were found in ${design.name}`));
  else if (cycles > MAX_DRAWN_CYCLES) warnings.push(warning(`the diagram shows the first ${MAX_DRAWN_CYCLES} cycles`));
  return { ...run, warnings, diagram };
}

export function runDesign(design: Design, test: TestCase, maxCycles: number, { diagram = false } = {}): Run {
  const { cpu, name } = design;
  requireModel(design);
  const runner = new Runner(design);
  const end = runUntilQuiet(design, runner, test, maxCycles);
  const { trace } = runner;
  const warnings = limitWarnings({ end, steps: trace.steps }, 'cycles');
  if (test.program.data && !cpu.ram)
    warnings.push(warning(`.data was left out: the data memory of ${name} is unknown`));
  if (cpu.registerWrites.length === 0) warnings.push(warning(`${name} shows only its stores`));
  const withPc = [...cpu.registerWrites, ...cpu.memoryWrites].every(({ pc }) => pc);
  const run = { writes: writesOf(trace, withPc, design.isa), steps: trace.steps, end, warnings };
  return diagram ? withDiagram(run, design, runner, test) : run;
}
