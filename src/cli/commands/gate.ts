import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Command } from 'commander';
import { formatJson, writeAtomically } from '../../core/input/files.js';
import { readGateFile } from '../../job/gate/file.js';
import { runGate } from '../../job/gate/gate.js';
import { gateAnnotations, gateHtml, gateJunit, gateText } from '../../report/gate.js';
import { withControl } from '../control.js';
import { withOutput, withWorkers } from '../options.js';
import { EXIT, print, printable, printJson } from '../output.js';

interface GateFlags {
  json?: boolean;
  out: string;
  workers?: number;
}

async function gate(file: string, { json, out, workers }: GateFlags): Promise<void> {
  const entries = readGateFile(file);
  const { result, designs } = await withControl((control) => runGate(entries, { ...control, out, workers }));
  writeAtomically(join(out, 'gate.json'), formatJson(result));
  writeAtomically(join(out, 'junit.xml'), gateJunit(result));
  writeAtomically(join(out, 'report.html'), gateHtml(result, designs));
  const { GITHUB_ACTIONS, GITHUB_WORKSPACE = '.' } = process.env;
  const onGitHub = GITHUB_ACTIONS === 'true';
  const text = `${gateText(result)}\nReports: ${['report.html', 'junit.xml', 'gate.json'].map((name) => join(out, name)).join(', ')}`;
  // The runner takes any line that starts with `::` for a command, and users' names can start lines.
  const token = randomUUID();
  if (json) printJson(result);
  else print(onGitHub ? `::stop-commands::${token}\n${text}\n::${token}::` : text);
  for (const line of onGitHub ? gateAnnotations(result, GITHUB_WORKSPACE) : []) {
    (json ? process.stderr : process.stdout).write(`${printable(line)}\n`);
  }
  process.exitCode = result.requirements.some(({ status }) => status === 'error')
    ? EXIT.badInput
    : EXIT[result.verdict];
}

export function register(program: Command): void {
  const command = program
    .command('gate')
    .description('check the designs that a gate file lists, for CI')
    .argument('[file]', 'the gate file', 'cpucheck.yaml');
  withOutput(withWorkers(command)).action(gate);
}
