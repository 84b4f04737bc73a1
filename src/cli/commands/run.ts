import type { Command } from 'commander';
import { reject } from '../../core/input/diagnostic.js';
import type { Program } from '../../core/model/execution.js';
import type { Finding } from '../../core/result/finding.js';
import type { Design } from '../../isa/design/design.js';
import type { Isa } from '../../isa/spec/isa.js';
import { type Run, runDesign, runGolden } from '../../job/run.js';
import { diagramLines } from '../../report/diagram.js';
import { formatWrite } from '../../trial/trace.js';
import { wholeNumber } from '../options.js';
import { EXIT, print, printDiagnostics } from '../output.js';
import { loadTargeted, printResult, type TargetFlags, withLayoutOption, withTarget } from '../program.js';

const DEFAULT_STEPS = 1_000_000;
/** The whole trace is held in memory. */
const MAX_STEPS = 5_000_000;

interface Flags extends TargetFlags {
  maxSteps: number;
  diagram?: boolean;
}

function hang(design: string): Finding {
  return { kind: 'hang', message: `${design} stopped fetching instructions`, instructions: [], signals: [], design };
}

function runOn(design: Design | undefined, isa: Isa, program: Program, { maxSteps, diagram }: Flags): Run {
  if (design) return runDesign(design, { program, stimulus: {} }, maxSteps, { diagram });
  if (diagram) reject(undefined, 'the golden model has no stages to draw', 'add --design with a pipelined design');
  return runGolden(isa, program, maxSteps);
}

async function run(file: string, flags: Flags): Promise<void> {
  const { isa, design, program } = await loadTargeted(file, flags);
  const { warnings, ...outcome } = runOn(design, isa, program, flags);
  const findings = design && outcome.end === 'hang' ? [hang(design.name)] : [];
  process.exitCode = findings.length > 0 ? EXIT.fail : EXIT.pass;
  if (flags.json) return printResult({ findings, warnings }, { profile: isa.name, ...outcome });
  const drawing = outcome.diagram ? [...diagramLines(outcome.diagram), ''] : [];
  print([...drawing, ...outcome.writes.map(formatWrite)].join('\n'));
  printDiagnostics([...warnings, ...findings.map(({ message }) => ({ severity: 'error' as const, message }))]);
}

export function register(program: Command): void {
  const command = program.command('run').description("print a program's register and memory writes");
  withTarget(
    withLayoutOption(command).argument('<program>', 'assembly, hex text or a v2.0 raw image'),
    'run it on this design, not on the golden model',
  )
    .option(
      '--max-steps <n>',
      'stop after this many instructions, or cycles of a design',
      wholeNumber(0, MAX_STEPS),
      DEFAULT_STEPS,
    )
    .option('--diagram', "draw the design's stages cycle by cycle, with stalls and bypasses")
    .action(run);
}
