/** A course CPU that Yosys cannot take can still be fuzzed through Icarus, slowly and from the outside. */

import { type Diagnostic, InputError } from '../../core/input/diagnostic.js';
import { constant, FALSE } from '../../core/model/build.js';
import type { Cpu } from '../../core/model/cpu.js';
import { emptyModel } from '../../core/model/model.js';
import { Icarus } from '../../engine/icarus.js';
import type { Adapter } from '../../frontend/adapter/adapter.js';
import { externalProfiles, hasExternalMemory } from '../../frontend/verilog/external.js';
import { buildBench } from '../../frontend/verilog/icarus/bench.js';
import type { Hierarchy } from '../../frontend/verilog/source/hierarchy.js';
import { loadsHandler, parseMemoryLoad, parseTracePrint } from '../../frontend/verilog/source/tasks.js';
import type { Design, LoadOptions } from '../../isa/design/design.js';
import { loadIsa } from '../../isa/spec/load.js';
import { runWords } from '../probes.js';
import { chooseProfile } from '../profile.js';
import { remarked } from '../remarks.js';
import { findReset, RESET_CYCLES } from '../search/starts.js';
import { internalProfiles, SMALLEST_MEMORY } from './internal.js';
import { statementsOf } from './print-text.js';
import { COURSE } from './wiring.js';

const UNSEEN = 'the loading of code.txt, and the text of the trace prints';

/** A CPU with no model. It says only what its traces show. */
function outsideView(showsPc: boolean, hasInterrupt: boolean, reset: string | undefined): Cpu {
  const zero = constant(32, 0);
  const port = { enable: FALSE, value: zero, pc: showsPc ? zero : undefined };
  return {
    model: emptyModel(),
    timing: 'pipelined',
    reset: reset === undefined ? undefined : { input: reset, cycles: RESET_CYCLES },
    rom: { memory: '', offset: 0 },
    fetch: zero,
    registerWrites: [{ ...port, index: constant(5, 0) }],
    memoryWrites: [{ ...port, address: zero }],
    interrupt: hasInterrupt ? { input: 'interrupt', pc: zero } : undefined,
  };
}

/** For a design that `hasCourseMarks`. Undefined if Icarus cannot run it either. */
export function loadThroughIcarus(
  name: string,
  hierarchy: Hierarchy,
  options: LoadOptions,
  adapter: Adapter | undefined,
  refusal: Diagnostic[],
): Design | undefined {
  const { top, files } = hierarchy;
  const statements = statementsOf(hierarchy).map(({ statement }) => statement);
  const prints = statements.flatMap((statement) => parseTracePrint(statement) ?? []);
  const external = hasExternalMemory(top);
  const clock = top.ports.find((port) => /cl(oc)?k/i.test(port));
  if (!clock) return undefined;
  const reset = findReset(top.ports);
  const hasInterrupt = top.ports.includes('interrupt');
  const hasHandler = statements.some((statement) => loadsHandler(parseMemoryLoad(statement) ?? {}));
  const cpu = outsideView(
    prints.every(({ pc }) => pc),
    hasInterrupt,
    reset,
  );
  try {
    const layout = { clock, reset, resetCycles: RESET_CYCLES, prints: { registers: true, memory: true } };
    const bench = buildBench(hierarchy, layout, undefined);
    const isa = loadIsa('p4');
    const engine = new Icarus(bench, { name, isa, cpu });
    if (runWords(engine, [isa.idle]).end !== 'finished') return undefined;
    const candidates = external ? externalProfiles(top.ports) : internalProfiles(hasHandler || hasInterrupt);
    const assumed = { text: { words: SMALLEST_MEMORY }, data: { words: SMALLEST_MEMORY } };
    // Nothing tells the size of its memories, so the least is assumed, as if an adapter said so.
    const sized = external || hasHandler ? adapter : { file: '', ...adapter, fit: { ...assumed, ...adapter?.fit } };
    const choice = chooseProfile(cpu, {
      candidates,
      ...COURSE,
      profile: options.profile,
      adapter: sized,
      engine,
    });
    const warnings = refusal.map((diagnostic): Diagnostic => ({ ...diagnostic, severity: 'warning' }));
    const note =
      'Yosys cannot take this design, so it runs under Icarus Verilog: fuzzing is far slower, and nothing is proved.';
    return {
      name,
      origin: 'verilog',
      files,
      cpu: { ...cpu, timing: choice.timing },
      isa: choice.isa,
      standard: remarked(choice, { unchecked: external ? [] : [UNSEEN] }).standard,
      diagnostics: [...warnings, ...choice.diagnostics],
      notes: [note],
      bench,
    };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
