import type { Command } from 'commander';
import { formatWrite } from '../../report/trace.js';
import type { Finding } from '../../result/result.js';
import { runDesign, runGolden } from '../../run/run.js';
import { wholeNumber } from '../options.js';
import { EXIT, print, printDiagnostics } from '../output.js';
import { loadTargeted, printResult, type TargetFlags, withTarget } from '../program.js';

const DEFAULT_STEPS = 1_000_000;
/** The whole trace is held in memory. */
const MAX_STEPS = 5_000_000;

interface Flags extends TargetFlags {
  maxSteps: number;
}

function hang(design: string): Finding {
  return { kind: 'hang', message: `${design} stopped fetching instructions`, instructions: [], signals: [], design };
}

async function run(file: string, flags: Flags): Promise<void> {
  const { isa, design, program } = await loadTargeted(file, flags);
  const test = { program, stimulus: {} };
  const { warnings, ...outcome } = design
    ? runDesign(design, test, flags.maxSteps)
    : runGolden(isa, program, flags.maxSteps);
  const findings = design && outcome.end === 'hang' ? [hang(design.name)] : [];
  process.exitCode = findings.length > 0 ? EXIT.fail : EXIT.pass;
  if (flags.json) return printResult({ findings, warnings }, { profile: isa.name, ...outcome });
  print(outcome.writes.map(formatWrite).join('\n'));
  printDiagnostics([...warnings, ...findings.map(({ message }) => ({ severity: 'error' as const, message }))]);
}

export function register(program: Command): void {
  const command = program.command('run').description("print a program's register and memory writes");
  withTarget(
    command.argument('<program>', 'assembly, hex text or a v2.0 raw image'),
    'run it on this design, not on the golden model',
  )
    .option(
      '--max-steps <n>',
      'stop after this many instructions, or cycles of a design',
      wholeNumber(0, MAX_STEPS),
      DEFAULT_STEPS,
    )
    .action(run);
}
