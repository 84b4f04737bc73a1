/** The GitHub workflow that `init` writes. */
import { readFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { packagePath } from '../core/input/files.js';
import { formatCommand } from '../report/shell.js';

function readJson(file: string) {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}

/** A runner has no SSH key, and no secret belongs in a workflow. */
function anonymous(url: string): string {
  return url.replace(/^git\+ssh:\/\/(?:[^@/]*@)?/, 'git+https://').replace(/^([\w+]+:\/\/)[^@/]*@/, '$1');
}

/** The command that installs this very cpucheck on another machine, if its origin is known. */
export function installCommand(): string | undefined {
  const { dependencies, devDependencies } = readJson('package.json') ?? {};
  if (dependencies?.cpucheck ?? devDependencies?.cpucheck) return 'npm install';
  const origin = readJson(packagePath('..', '.package-lock.json'))?.packages?.['node_modules/cpucheck']?.resolved;
  const isUrl = typeof origin === 'string' && /^(git|https?)[+:]/.test(origin);
  return isUrl ? formatCommand(['npm', 'install', '--no-save', anonymous(origin)], 'linux') : undefined;
}

export function workflowText(install = 'npm install'): string {
  // The runner would expand an expression even inside quotes.
  const step = stringify(install.replaceAll('${{', '%24{{'), { lineWidth: 0, blockQuote: false }).trim();
  return `name: cpucheck
on: [push, pull_request]
permissions:
  contents: read
jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - run: ${step}
      - run: npx --no cpucheck gate
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: cpucheck-reports
          path: reports
`;
}
