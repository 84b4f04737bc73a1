/** The harness puts each program straight into the ROM. This checks that the design would get it there, and keep it. */
import type { Position } from '../../core/input/diagnostic.js';
import { FALSE, TRUE } from '../../core/model/build.js';
import { anyState, flattener, frame } from '../../core/model/frame.js';
import type { Marked } from '../../frontend/verilog/lower/body.js';
import type { Hierarchy } from '../../frontend/verilog/source/hierarchy.js';
import { assignmentsIn } from '../../frontend/verilog/source/statements.js';
import { loadsHandler } from '../../frontend/verilog/source/tasks.js';
import { fault, type Remarks, warning } from '../remarks.js';
import { resetWritesRom } from '../stand-ins.js';
import type { Load } from './memories.js';
import { isForJudge, type Written } from './wiring.js';

const PROGRAM_FILE = 'code.txt';
const LOAD = `$readmemh("${PROGRAM_FILE}", ...)`;

/** Such an assignment takes effect after a `$readmemh` of the same moment, even one that stands below it. */
function isNonblocking({ modules }: Hierarchy, array: string, at: Position | undefined): boolean {
  const assignments = [...modules.values()].flatMap(({ blocks }) => blocks.flatMap(({ body }) => assignmentsIn(body)));
  return assignments.some(({ blocking, left: [target] }) => {
    return (
      !blocking && target.text === array.split('.').at(-1) && target.at.file === at?.file && target.at.line === at.line
    );
  });
}

function erasure({ design, netlist, hierarchy }: Written, { array, first }: Load, loads: Marked[]): Remarks {
  const { cpu, isa } = design;
  const flatten = flattener(netlist.model);
  const inReset = frame(netlist.model, anyState(netlist.model), (input) =>
    input.name === cpu.reset?.input ? TRUE : input,
  );
  const isClocked = ({ trigger }: Pick<Marked, 'trigger'>): boolean => trigger.edges.length > 0;
  const reloads = loads.filter((load) => isClocked(load) && inReset.value(load.enable) === TRUE);
  const undoes = (among: Marked[], { line, at }: Pick<Marked, 'line' | 'at'>): boolean =>
    among.every((load) => line > load.line || isNonblocking(hierarchy, array.name, at));
  const fills = array.fills.filter(({ bounds }) => {
    const [from, to] = bounds.map((bound) => Number(BigInt.asIntN(32, flatten(bound).value)));
    return to >= first && from < first + isa.text.words;
  });
  const atReset = [...fills.filter(({ once }) => !once), ...array.stores].find((write) => undoes(reloads, write));
  if (atReset && resetWritesRom(cpu, isa.text.words)) {
    return {
      faults: [fault('reset erases the program, so nothing runs', atReset.at, `leave ${array.name} alone at reset`)],
    };
  }
  const atStart =
    reloads.length === 0 && fills.find((fill) => fill.once && flatten(fill.enable) !== FALSE && undoes(loads, fill));
  if (!atStart) return {};
  const message = `this overwrites the program that was loaded into ${array.name}`;
  return { faults: [fault(message, atStart.at, 'assign with =, and before the load')] };
}

/** The judge's file is called `code.txt`, and is hexadecimal. */
function judgesFile({ design }: Written, { array }: Load, loads: Marked[]): Remarks {
  const files = loads.flatMap(({ marker, at }) => (marker.kind === 'load' ? { ...marker, at } : []));
  const binary = files.find(({ radix }) => radix === 2);
  if (binary)
    return {
      faults: [
        fault(`$readmemb reads binary, but the course's ${PROGRAM_FILE} is hexadecimal`, binary.at, 'use $readmemh'),
      ],
    };
  const programs = files.filter((load) => !loadsHandler(load));
  if (programs.some(({ file = PROGRAM_FILE }) => file.replace(/^\.\//, '') === PROGRAM_FILE)) return {};
  const [other] = programs;
  if (!other)
    return {
      faults: [fault(`nothing loads ${PROGRAM_FILE} into ${array.name}`, array.memory.at, `add initial ${LOAD}`)],
    };
  const [message, remedy] = [
    `the program comes from ${other.file}, but the course's judge supplies ${PROGRAM_FILE}`,
    `write ${LOAD}`,
  ];
  return design.standard.chosen === 'named'
    ? { faults: [fault(message, other.at, remedy)] }
    : { diagnostics: [warning(message, remedy, other.at)] };
}

export function checkLoading(written: Written): Remarks {
  const { netlist, program } = written;
  if (!program) return {};
  const flatten = flattener(netlist.model);
  const loads = netlist.marked.filter(
    ({ marker, array, enable }) => marker.kind === 'load' && array === program.array && flatten(enable) !== FALSE,
  );
  const own = loads.filter(({ marker }) => marker.kind === 'load' && !loadsHandler(marker));
  const erased = own.length > 0 ? erasure(written, program, own) : {};
  if (erased.faults) return erased;
  if (isForJudge(written)) return judgesFile(written, program, loads);
  return {
    unchecked: own.length > 0 ? [] : [`the loading of programs: cpucheck puts them into ${program.array.name} itself`],
  };
}
