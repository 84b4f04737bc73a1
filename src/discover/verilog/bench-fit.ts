/** Whether the course's testbench could run the design at all. */
import { fault, type Remarks, warning } from '../remarks.js';
import { statementsOf } from './print-text.js';
import { isForJudge, type Written } from './wiring.js';

const PORTS = ['clk', 'reset'];

export function checkFit(written: Written, isGraded = false): Remarks {
  if (!written.conforms || !isForJudge(written)) return {};
  const { top } = written.hierarchy;
  const fits = top.name === 'mips' && PORTS.every((port) => top.ports.includes(port));
  const misfit = ["the course's testbench needs a module mips with the ports clk and reset", 'rename them'] as const;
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
      ...(fits ? [] : ['the names of the module and its ports']),
      ...(task ? [`when ${task.text} ends the run`] : []),
    ],
  };
}
