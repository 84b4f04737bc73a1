/** The harness takes the operands of trace prints. This checks that their text is what the course's judge reads. */
import type { Position } from '../../core/input/diagnostic.js';
import { FALSE, isZero, slice } from '../../core/model/build.js';
import { flattener } from '../../core/model/frame.js';
import { variablesOf } from '../../core/model/walk.js';
import type { Finding } from '../../core/result/finding.js';
import type { Marked } from '../../frontend/verilog/lower/body.js';
import { descendants, type Statement } from '../../frontend/verilog/source/statements.js';
import { parseTracePrint, type TracePrint, templateOf } from '../../frontend/verilog/source/tasks.js';
import { Sketch } from '../../trial/sketch.js';
import { DryRun } from '../dry-run.js';
import { LATENCY } from '../memories.js';
import { fault, type Remarks, warning } from '../remarks.js';
import { isForJudge, type Written } from './wiring.js';

type Kind = TracePrint['kind'];

const FORMATS = { register: '"@%h: $%d <= %h"', memory: '"@%h: *%h <= %h"' };
const WRITES = { register: 'register writes', memory: 'stores' };
const EIGHT_DIGITS = /^(0*[1-8])?[hx]$/;
/** A line that was meant as a trace: a PC and at least one more value. */
const NEAR_MISS = /@(0x)?<\d+>.*<\d+>/;

function textFault({ head }: Statement, { kind, formats }: TracePrint): string | undefined {
  const { pc, target, value } = formats;
  if (pc !== undefined && !EIGHT_DIGITS.test(pc)) return `the PC with %${pc}, not as eight hexadecimal digits`;
  if (kind === 'register' && !/^\d*d$/.test(target ?? 'd'))
    return `the register's number with %${target}, not in decimal`;
  if (kind === 'memory' && !EIGHT_DIGITS.test(target ?? 'd'))
    return `the address with %${target}, not as eight hexadecimal digits`;
  if (!EIGHT_DIGITS.test(value)) return `the value with %${value}, not as eight hexadecimal digits`;
  if (head[0].text === '$write' && !head.some(({ text }) => text.endsWith('\\n"'))) return 'no end of line';
  const template = templateOf(head) ?? '';
  if (template.includes('0x')) return '0x in front of a number';
  return pc !== undefined && !template.includes(':') ? 'no colon after the PC' : undefined;
}

/** `%h` prints as many digits as its operand has. Some years print only the byte or halfword that was stored. */
function widthFault(
  { marker, operands: [target, value, pc] }: Marked,
  { model }: Written['netlist'],
): string | undefined {
  const isStore = marker.kind === 'memory';
  const isWord = ({ width }: { width: number }): boolean => Math.ceil(width / 4) === 8;
  const excess = !isStore && target.width > 5 ? flattener(model)(slice(target, target.width - 1, 5)) : FALSE;
  const isStray = variablesOf([excess]).every(({ name }) => model.inputs.get(name)?.kind === 'unknown');
  if (isStray && !isZero(excess)) return "stray bits above the register's number";
  if (pc && !isWord(pc)) return `a PC of ${pc.width} bits`;
  if (isStore && !isWord(target)) return `an address of ${target.width} bits`;
  return isWord(value) || (isStore && [8, 16].includes(value.width)) ? undefined : `a value of ${value.width} bits`;
}

/** Some years print only the bytes that `sb` and `sh` store, at their own address, so the harness takes both. Not so for `sw`. */
function wordStoreFault({ design: { cpu, isa }, netlist }: Written): [what: string, at?: Position] | [] {
  const stores = netlist.marked.filter(({ marker }) => marker.kind === 'memory');
  const [word = isa.idle] = new Sketch(isa).store(0, 0).words;
  const run = new DryRun({ ...cpu, model: netlist.model }, new Map([[cpu.rom.memory, () => word]]));
  for (let cycle = 0; cycle < LATENCY; cycle++, run.step()) {
    for (const { operands, at } of stores.filter(({ enable }) => run.value(enable))) {
      if (run.value(operands[0]) % 4 !== 0) return ['an address for a whole word that is no multiple of 4', at];
      if (operands[1].width <= 16) return ['only a part of a whole word', at];
    }
  }
  return [];
}

export function checkPrints(written: Written): Remarks {
  const { design, hierarchy, netlist, program } = written;
  if (!program || !isForJudge(written)) return {};
  const statements = [...hierarchy.modules.values()].flatMap(({ blocks }) =>
    blocks.flatMap(({ body }) => descendants(body)),
  );
  const prints = statements.flatMap((statement) => {
    const print = parseTracePrint(statement);
    return print && !statement.head[0].text.startsWith('$f') ? { statement, print } : [];
  });
  const nearMiss = statements.find((each) => !parseTracePrint(each) && NEAR_MISS.test(templateOf(each.head) ?? ''));
  const missing = (['register', 'memory'] as const).filter((kind) => prints.every(({ print }) => print.kind !== kind));
  if (missing.length === 2 && !nearMiss) {
    const message = "the design prints no trace of its writes, so the course's judge would see none";
    return {
      diagnostics: [warning(message, `print ${Object.values(FORMATS).join(' and ')}`)],
      unchecked: ['trace prints'],
    };
  }
  const misprint = (kind: Kind, what: string | undefined, at: Position | undefined): Finding[] =>
    what
      ? [
          fault(
            `the trace of ${WRITES[kind]} has ${what}, so the course's judge would not accept it`,
            at,
            `print ${FORMATS[kind]}`,
          ),
        ]
      : [];
  const [storeFault, storeAt] = wordStoreFault(written);
  const showsPc = prints.every(({ print }) => print.pc);
  const needsPc = design.standard.chosen === 'named' && design.isa.spec.requires.includes('sizes');
  const faults = [
    ...missing.flatMap((kind) => misprint(kind, 'no print in the right form', nearMiss?.head[0].at)),
    ...prints.flatMap(({ statement, print }) => {
      const what = textFault(statement, print) ?? (needsPc && !print.pc ? 'no PC' : undefined);
      return misprint(print.kind, what, statement.head[0].at);
    }),
    ...netlist.marked.flatMap((each) =>
      each.marker.kind in WRITES ? misprint(each.marker.kind as Kind, widthFault(each, netlist), each.at) : [],
    ),
    ...misprint('memory', storeFault, storeAt),
  ];
  return {
    faults: [...new Map(faults.map((each) => [each.message, each])).values()],
    unchecked: showsPc ? [] : ['the PC of each write, which the design does not print'],
  };
}
