/** The files that `init` writes. */
import { stringify } from 'yaml';
import type { LoadOptions } from '../../isa/design/design.js';

export function gateFileText(designs: string[], { profile, adapter, top }: LoadOptions): string {
  const entries = designs.map((design) => ({ design, profile, adapter, top }));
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

export const WORKFLOW = `name: cpucheck
on: [push, pull_request]
permissions:
  contents: read
jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # package.json must list cpucheck, which also pins its version.
      - run: npm install
      - run: npx --no cpucheck gate
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: cpucheck-reports
          path: reports
`;
