/** Has Yosys parse and elaborate a design. No later pass runs: the lowering reads its processes as they are. */
import { type ChildProcess, fork } from 'node:child_process';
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

/** Starting Yosys costs more than most imports do, so its process stays for the next. */
const idle: { worker: ChildProcess; megabytes: number }[] = [];

function takeWorker(megabytes: number): ChildProcess {
  const index = idle.findIndex((each) => each.megabytes === megabytes && each.worker.connected);
  if (index >= 0) return idle.splice(index, 1)[0].worker;
  return fork(packagePath('dist/frontend/verilog/yosys/worker.js'), {
    execArgv: [],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
}

function runWorker(job: YosysJob): Promise<YosysResult> {
  const worker = takeWorker(job.megabytes);
  const keepAlive = (how: 'ref' | 'unref'): void => {
    worker[how]();
    worker.channel?.[how]();
  };
  return new Promise((resolve, reject) => {
    const onClose = (_: unknown, signal: string | null): void => {
      if (signal === 'SIGINT') reject(new InputError([{ severity: 'error', message: 'the import was interrupted' }]));
      else resolve({ log: '', failure: 'memory' });
    };
    worker.once('message', (result: YosysResult) => {
      worker.off('close', onClose).off('error', reject);
      keepAlive('unref');
      if (result.netlist || result.failure === 'error') idle.push({ worker, megabytes: job.megabytes });
      else worker.kill();
      resolve(result);
    });
    worker.once('error', reject).once('close', onClose);
    keepAlive('ref');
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
