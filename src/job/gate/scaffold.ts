/** The files that `init` writes. */
import { stringify } from 'yaml';
import { portable } from '../../core/input/paths.js';
import type { LoadOptions } from '../../isa/design/design.js';

export function gateFileText(designs: string[], { profile, adapter, top, define }: LoadOptions): string {
  const entries = designs.map((design) => ({
    design: portable(design),
    profile: profile && portable(profile),
    adapter: adapter && portable(adapter),
    top,
    define,
  }));
  return `# What "cpucheck gate" checks. Paths are relative to this file.
format: 1

# Each seed fuzzes this many programs, so that the verdict is the same on every machine.
seeds: [1]
runs: 20000
# Every proof must finish. "none" skips proving.
proofs: all
# The least hazard coverage of a pipeline, in percent.
coverage: 100

# To accept a bug for now, add "known: [beq]" under its design. The gate then fails once the bug has gone.
${stringify({ designs: entries })}`;
}
