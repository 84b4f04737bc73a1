/** The harness takes the operands of trace prints. This checks that their text is what the course's judge reads. */
import type { Position } from '../../core/input/diagnostic.js';
import { constant, FALSE, isZero, slice, TRUE } from '../../core/model/build.js';
import type { Frame, State } from '../../core/model/frame.js';
import { flattener, frame, powerOnState, withState } from '../../core/model/frame.js';
import type { Term } from '../../core/model/term.js';
import { variablesOf } from '../../core/model/walk.js';
import type { Finding } from '../../core/result/finding.js';
import type { Marked } from '../../frontend/verilog/lower/body.js';
import type { TracePrint } from '../../frontend/verilog/source/tasks.js';
import { parseTracePrint } from '../../frontend/verilog/source/tasks.js';
import { Sketch } from '../../trial/sketch.js';
import { DryRun } from '../dry-run.js';
import { LATENCY } from '../memories.js';
import { fault, type Remarks, warning } from '../remarks.js';
import { isNearMiss, joinsPrints, printedDigits, statementsOf, textFault } from './print-text.js';
import { isForJudge, type Written } from './wiring.js';

const FORMATS = { register: '"@%h: $%d <= %h"', memory: '"@%h: *%h <= %h"' };
const WRITES = { register: 'register writes', memory: 'stores' };

/** Some years print only the byte or halfword that was stored. */
function widthFault(
  { marker, operands: [target, value, pc] }: Marked,
  print: TracePrint | undefined,
  { model }: Written['netlist'],
): string | undefined {
  const isStore = marker.kind === 'memory';
  const isWord = (field: keyof TracePrint['zeros'], { width }: Term): boolean =>
    !print || printedDigits(print, field, width) === 8;
  const excess = !isStore && target.width > 5 ? flattener(model)(slice(target, target.width - 1, 5)) : FALSE;
  const isStray = variablesOf([excess]).every(({ name }) => model.inputs.get(name)?.kind === 'unknown');
  if (isStray && !isZero(excess)) return "stray bits above the register's number";
  if (pc && !isWord('pc', pc)) return `a PC of ${pc.width} bits`;
  if (isStore && !isWord('target', target)) return `an address of ${target.width} bits`;
  return isWord('value', value) || (isStore && [8, 16].includes(value.width))
    ? undefined
    : `a value of ${value.width} bits`;
}

/** Some years print only the bytes that `sb` and `sh` store, at their own address, so the harness takes both. Not so for `sw`. */
function wordStoreFault({
  design: { cpu, isa },
  netlist,
}: Written): [what: string | undefined, at: Position | undefined] {
  const stores = netlist.marked.filter(({ marker }) => marker.kind === 'memory');
  const [word = isa.idle] = new Sketch(isa).store(0, 0).words;
  const run = new DryRun({ ...cpu, model: netlist.model }, new Map([[cpu.rom.memory, () => word]]));
  for (let cycle = 0; cycle < LATENCY; cycle++, run.step()) {
    for (const {
      operands,
      marker: { at },
    } of stores.filter(({ enable }) => run.value(enable))) {
      if (run.value(operands[0]) % 4 !== 0) return ['an address for a whole word that is no multiple of 4', at];
      if (operands[1].width <= 16) return ['only a part of a whole word', at];
    }
  }
  return [undefined, undefined];
}

/** The harness does not listen during reset, while the judge does. */
function printedInReset({ design: { cpu, isa }, netlist }: Written): Marked | undefined {
  const { model, marked } = netlist;
  const { reset, rom } = cpu;
  const words = [new Sketch(isa).set(1, 1), new Sketch(isa).store(0)].map((sketch) => sketch.words[0] ?? isa.idle);
  return words.flatMap((word) => {
    const program = new Map([[rom.memory, () => constant(32, word)]]);
    const held = (state: State): Frame =>
      frame(model, withState(state, new Map(), program), (input) => (input.name === reset?.input ? TRUE : input));
    let cycle = held(powerOnState(model));
    for (let count = 1; count < (reset?.cycles ?? 0); count++) cycle = held(cycle.next);
    const { value } = cycle;
    const isWrite = ({ marker, operands }: Marked): boolean =>
      marker.kind === 'memory' || (marker.kind === 'register' && !isZero(value(operands[0])));
    return reset ? marked.filter((each) => isWrite(each) && value(each.enable) === TRUE) : [];
  })[0];
}

function misprint(
  kind: Marked['marker']['kind'] | undefined,
  what: string | undefined,
  at: Position | undefined,
): Finding[] {
  if (!what || (kind !== 'register' && kind !== 'memory')) return [];
  return [
    fault(
      `the trace of ${WRITES[kind]} has ${what}, so the course's judge would not accept it`,
      at,
      `print ${FORMATS[kind]}`,
    ),
  ];
}

function withoutPrints({ design, hierarchy: { top } }: Written): Remarks {
  const message = "the design prints no trace of its writes, so the course's judge would see none";
  const remedy = `print ${Object.values(FORMATS).join(' and ')}`;
  // Only a module that the judge could run is surely meant for it.
  if (top.name === 'mips' && top.ports.length === 2) return { faults: [fault(message, top.tokens[1].at, remedy)] };
  return { diagnostics: [warning(message, remedy)], unchecked: [`the trace prints of ${design.isa.name}`] };
}

export function checkPrints(written: Written): Remarks {
  const { design, hierarchy, netlist, program } = written;
  if (!program || !isForJudge(written)) return {};
  const statements = statementsOf(hierarchy);
  if (statements.some(joinsPrints))
    return { unchecked: ['the text of the trace, whose lines are made by several prints'] };
  const flatten = flattener(netlist.model);
  const live = netlist.marked.filter(({ marker, enable }) => marker.kind in WRITES && flatten(enable) !== FALSE);
  const prints = statements.flatMap((located) => {
    const [print, at] = [parseTracePrint(located.statement), located.statement.head[0]?.at];
    return print && live.some(({ marker }) => marker.at === at) ? { located, print, at } : [];
  });
  const nearMiss = statements.find(isNearMiss)?.statement.head[0].at;
  const missing = (['register', 'memory'] as const).filter((kind) => live.every(({ marker }) => marker.kind !== kind));
  if (missing.length === 2 && !nearMiss) return withoutPrints(written);
  const needsPc = design.standard.chosen === 'named' && design.isa.spec.requires.includes('sizes');
  const early = printedInReset(written);
  const faults = [
    // A print that is there and never runs shows as a missing write.
    ...missing.flatMap((kind) =>
      misprint(
        kind,
        netlist.marked.some(({ marker }) => marker.kind === kind) ? undefined : 'no print in the right form',
        nearMiss,
      ),
    ),
    ...prints.flatMap(({ located, print, at }) =>
      misprint(print.kind, textFault(located, print) ?? (needsPc && !print.pc ? 'no PC' : undefined), at),
    ),
    ...live.flatMap((each) =>
      misprint(
        each.marker.kind,
        widthFault(each, prints.find(({ at }) => at === each.marker.at)?.print, netlist),
        each.marker.at,
      ),
    ),
    ...misprint('memory', ...wordStoreFault(written)),
    ...(early
      ? [fault('this prints a write while reset is still held', early.marker.at, 'print only when reset is low')]
      : []),
  ];
  return {
    faults: [...new Map(faults.map((each) => [each.message, each])).values()],
    unchecked: prints.every(({ print }) => print.pc) ? [] : ['the PC of each write, which the design does not print'],
  };
}
