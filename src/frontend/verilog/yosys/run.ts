/** Has Yosys parse and elaborate a design. No later pass runs: the lowering reads its processes as they are. */
import { fork } from 'node:child_process';
import { version } from '@yowasp/yosys';
import { InputError } from '../../../core/input/diagnostic.js';
import { packagePath } from '../../../core/input/files.js';
import { recall, remember } from './cache.js';

export interface Limits {
  seconds: number;
  megabytes: number;
}

export const IMPORT_LIMITS: Limits = { seconds: 60, megabytes: 1024 };

export interface YosysJob extends Limits {
  source: string;
  script: string;
}

export interface YosysResult {
  log: string;
  /** RTLIL, unless there was a failure. */
  netlist?: string;
  failure?: 'error' | 'time' | 'memory';
}

function runWorker(job: YosysJob): Promise<YosysResult> {
  return new Promise((resolve, reject) => {
    const worker = fork(packagePath('dist/frontend/verilog/yosys/worker.js'), {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    worker.once('message', (result: YosysResult) => resolve(result));
    worker.once('error', reject);
    worker.once('close', (_, signal) => {
      if (signal === 'SIGINT') reject(new InputError([{ severity: 'error', message: 'the import was interrupted' }]));
      else resolve({ log: '', failure: 'memory' });
    });
    worker.send(job);
  });
}

/** `top` must be a plain identifier, as it goes into Yosys's script. */
export async function runYosys(source: string, top: string, limits: Limits): Promise<YosysResult> {
  const script = [
    'read_verilog -sv -defer -nopp -noblackbox design.v',
    `hierarchy -check -keep_portwidths -top ${top}`,
    'write_rtlil design.il',
  ].join('\n');
  const input = [version, script, source].join('\n');
  const known = recall<YosysResult>(input);
  if (known?.netlist) return known;
  const result = await runWorker({ source, script, ...limits });
  if (result.netlist) remember(input, result);
  return result;
}
