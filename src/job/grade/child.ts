/** The process that checks one submission. It takes a `Job` as its argument and prints a `Grade`. */
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { confineReads } from '../../core/input/access.js';
import { InputError } from '../../core/input/diagnostic.js';
import { formatJson, packagePath, writeAtomically } from '../../core/input/files.js';
import { conclude } from '../../core/result/result.js';
import { loadDesign } from '../../discover/load.js';
import { renderReport } from '../../report/html/report.js';
import { saveFindings } from '../../report/save.js';
import { describeProofs, describeVerdict } from '../../report/words.js';
import { checkDesign, FULL_CHECK } from '../check.js';
import { type Grade, gradersFiles, type Job, unchecked } from './row.js';

/** Checks are asked to stop at this share of the time limit, which leaves time to report what they found. */
const GRACE = 0.85;

async function grade({ path, out, options, limits }: Job): Promise<Grade> {
  const signal = AbortSignal.timeout(Math.max(Math.round(limits.seconds * GRACE * 1000 - performance.now()), 0));
  const { profile } = options;
  confineReads([path, ...gradersFiles(options)]);
  const design = await loadDesign(path, { ...options, graded: profile !== undefined });
  const repairs = options.repairs ? FULL_CHECK.repairs : undefined;
  const { repaired: _, ...outcome } = await checkDesign(design, {
    ...options,
    ...FULL_CHECK,
    repairs,
    signal,
    workers: 1,
  });
  const result = conclude(saveFindings(outcome, [design], { ...options, out }), signal.aborted);
  writeAtomically(join(out, 'result.json'), formatJson(result));
  writeAtomically(join(out, 'report.html'), renderReport(result, [design]));
  const { verdict, findings, proofs } = result;
  return {
    verdict,
    profile: design.isa.name,
    checked: result.checked[0],
    findings: findings.length,
    instructions: [...new Set(findings.flatMap(({ instructions }) => instructions.slice(0, 1)))],
    proofs: describeProofs(proofs),
    message: findings[0]?.message ?? describeVerdict(result),
  };
}

const job: Job = JSON.parse(process.argv[2]);
new Worker(packagePath('dist/job/grade/watchdog.js'), {
  workerData: { limits: job.limits, parent: process.ppid },
}).unref();
const result = await grade(job).catch((error) =>
  unchecked(error instanceof InputError ? 'error' : 'crash', String(error?.message)),
);
process.stdout.write(JSON.stringify(result), () => process.exit(0));
