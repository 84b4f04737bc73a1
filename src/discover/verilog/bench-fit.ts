/** Whether the course's testbench could run the design at all. */

import { hasExternalMemory } from '../../frontend/verilog/external.js';
import { fault, type Remarks, warning } from '../remarks.js';
import { statementsOf } from './print-text.js';
import { isForJudge, type Written } from './wiring.js';

const PORTS = ['clk', 'reset'];

export function checkFit(written: Written, isGraded = false): Remarks {
  if (!written.conforms || !isForJudge(written)) return {};
  const { top } = written.hierarchy;
  const isNamed = top.name === 'mips' && PORTS.every((port) => top.ports.includes(port));
  const { model } = written.design.cpu;
  const open = written.netlist.inputs.find(
    (name) => !PORTS.includes(name) && !hasExternalMemory(top) && model.wires.has(name),
  );
  const fits = isNamed && open === undefined;
  const misfit: [string, string] = isNamed
    ? [`the course's testbench leaves the input ${open} unconnected, where cpucheck holds it at 0`, 'remove the port']
    : ["the course's testbench needs a module mips with the ports clk and reset", 'rename them'];
  const stop = statementsOf(written.hierarchy).find(({ statement }) =>
    /^\$(finish|stop)$/.test(statement.head[0]?.text),
  );
  const [task] = stop?.statement.head ?? [];
  return {
    faults: !fits && isGraded ? [fault(misfit[0], top.tokens[1].at, misfit[1])] : [],
    diagnostics: [
      ...(fits || isGraded ? [] : [warning(...misfit, top.tokens[1].at)]),
      ...(task
        ? [
            warning(
              `cpucheck runs on past ${task.text}, where a simulator would stop`,
              'leave stopping to the testbench',
              task.at,
            ),
          ]
        : []),
    ],
    unchecked: [
      ...(fits ? [] : ['the name of the module, and its ports']),
      ...(task ? [`when ${task.text} ends the run`] : []),
    ],
  };
}
