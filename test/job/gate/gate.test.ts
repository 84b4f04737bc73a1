import { existsSync, readFileSync } from 'node:fs';
import { SaxesParser } from 'saxes';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { mergeOutcomes } from '../../../src/core/result/result.js';
import { readGateFile } from '../../../src/job/gate/file.js';
import { requirementsOf } from '../../../src/job/gate/requirements.js';
import { minimalWith, workspace } from '../../support/cli.js';

const { save, run, path } = workspace();

/** Throws unless the XML is well formed. */
function elements(xml) {
  const found = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => found.push({ tag: name, ...attributes }));
  parser.write(xml).close();
  return found;
}

const junit = () => elements(readFileSync(path('reports/junit.xml'), 'utf8'));

describe('the gate command', () => {
  test('passes on the files that init writes, and fails once a control cell is changed', () => {
    save('cpu.yaml', 'extends: minimal\n');
    expect(run(['init', 'cpu.yaml']).status).toBe(0);
    const workflow = parse(readFileSync(path('.github/workflows/cpucheck.yml'), 'utf8'));
    expect(workflow.jobs.gate.steps).toContainEqual({ run: 'npx --no cpucheck gate' });
    save('cpucheck.yaml', readFileSync(path('cpucheck.yaml'), 'utf8').replace('20000', '300'));
    expect(run(['init', 'cpu.yaml']).stdout).toContain('kept cpucheck.yaml');

    expect(run(['gate']).status).toBe(0);
    expect(junit()[0]).toMatchObject({ tag: 'testsuites', failures: '0' });

    save('cpu.yaml', minimalWith('subu: { ALUSrc: 1 }'));
    const { status, stdout } = run(['gate'], { GITHUB_ACTIONS: 'true' });
    expect(status).toBe(1);
    expect(junit()).toContainEqual({ tag: 'failure', message: expect.stringContaining('subu') });
    expect(stdout).toMatch(/^::error file=.*,line=\d+,col=\d+,title=cpu.yaml%3A new finding 1%3A subu::.*%0A/m);
    const saved = JSON.parse(readFileSync(path('reports/gate.json'), 'utf8'));
    expect(saved).toMatchObject({ format: 1, verdict: 'fail', findings: [{ instructions: ['subu'] }] });
    expect(existsSync(path(saved.findings[0].file))).toBe(true);
  });

  test('a known finding excuses its proofs', () => {
    save('known/cpu.yaml', minimalWith('subu: { ALUSrc: 1 }'));
    save('known/gate.yaml', 'runs: 300\ndesigns:\n  - design: cpu.yaml\n    known: [subu]\n');
    const result = run(['gate', 'known/gate.yaml', '--json']).json();
    expect(result).toMatchObject({ verdict: 'pass', findings: [], known: [{ instructions: ['subu'] }] });
  });

  test('a design that does not load is an error in JUnit, and its name stays text', () => {
    save('hostile.yaml', `runs: 50\nproofs: none\ndesigns:\n  - "<a b='c'>&\\"\\n::warning::x.yaml"\n  - minimal\n`);
    const { status, stdout } = run(['gate', 'hostile.yaml'], { GITHUB_ACTIONS: 'true' });
    expect(status).toBe(2);
    expect(junit().filter(({ tag }) => tag === 'testsuite')).toMatchObject([
      { errors: '1' },
      { name: 'minimal', errors: '0' },
    ]);
    const [, token] = /^::stop-commands::(.+)$/m.exec(stdout);
    expect(stdout.split(`::${token}::`)[1].trim().split('\n')).toEqual([expect.stringMatching(/^::error /)]);
  });
});

describe('requirements', () => {
  const finding = { kind: 'divergence', message: 'm', instructions: ['beq'], signals: ['ALUOp'], refutes: ['beq'] };
  const proofs = (statuses) => Object.entries(statuses).map(([name, status]) => ({ name, status, seconds: 0 }));
  const hazard = { ...finding, instructions: ['add', 'ori'] };
  const merged = {
    findings: [{ ...finding, instructions: ['lw', 'lh'], refutes: ['lw', 'lh'] }],
    proofs: proofs({ lw: 'refuted', lh: 'refuted' }),
  };
  const resting = (name, lemma) => ({ name, status: 'unknown', restsOn: [lemma] });
  const cases = [{ producer: 'load', consumer: 'branch', operand: 'rs', distance: 2, hits: 0 }];
  const coverage = [{ design: 'd', covered: 9, reachable: 10, cases }];

  test.each([
    ['proofs: none', { findings: [finding] }, [/new finding 1: beq/]],
    ['proofs: none, known: [ALUOp]', { findings: [finding] }, []],
    ['proofs: none, known: [{ instruction: beq, kind: hang }]', { findings: [finding] }, [/new finding/, /has gone/]],
    ['proofs: none, known: [beq]', {}, [/known finding: beq.*has gone/]],
    [
      'known: [beq]',
      { findings: [finding], proofs: proofs({ beq: 'refuted', ori: 'refuted' }) },
      [/all: ori is refuted$/],
    ],
    ['proofs: none, known: [ori]', { findings: [hazard, { ...finding, instructions: ['ori'] }] }, [/finding 1: add/]],
    ['proofs: none, known: [beq]', { findings: [finding, { ...finding }] }, [/new finding 1: beq/]],
    ['proofs: none, known: [beq, ALUOp]', { findings: [finding, { ...finding, signals: [] }] }, []],
    [
      'known: [beq]',
      { findings: [finding], proofs: [resting('ori', 'beq'), resting('lw', 'x')] },
      [/: lw is unknown$/],
    ],
    [
      'known: [beq]',
      { findings: [{ ...finding, refutes: ['beq', 'sub'] }], proofs: proofs({ beq: 'refuted', sub: 'refuted' }) },
      [/all: sub is refuted$/],
    ],
    ['known: [lw, lh]', merged, []],
    ['known: [lw]', merged, [/all: lh is refuted$/]],
    ['known: [lw, lh, lh]', merged, [/known finding: lh.*has gone/]],
    [
      'proofs: none, known: [{ kind: controller }]',
      { findings: ['A', 'B'].map((signal) => ({ ...finding, kind: 'controller', signals: [signal] })) },
      [],
    ],
    ['proofs: all', { proofs: proofs({ ori: 'bounded', lw: 'unknown' }) }, [/all: lw is unknown$/]],
    ['proofs: [ori]', { proofs: proofs({ ori: 'bounded', lw: 'unknown' }) }, [/ori is bounded/]],
    ['proofs: { "o*": bounded }', { proofs: proofs({ ori: 'bounded', lw: 'unknown' }) }, []],
    ['proofs: [jal]', { proofs: proofs({ jalr: 'proved' }) }, [/no such proof/]],
    ['proofs: none, coverage: 90', { coverage }, []],
    ['proofs: none, coverage: 91', { coverage }, [/branch reads rs from load at distance 2/]],
  ])('%s', (settings, outcome, failures) => {
    const [entry] = readGateFile(save('one.yaml', `designs: [{ design: d, ${settings} }]`));
    const unmet = requirementsOf(entry, mergeOutcomes([outcome]), false).filter(({ status }) => status !== 'pass');
    expect(unmet.map(({ name, message }) => `${name}: ${message}`)).toEqual(
      failures.map((text) => expect.stringMatching(text)),
    );
  });
});

test.each([
  ['designs: []', /one.yaml:1:10: .*lists no design/],
  ['format: 2\nfuture: 1', /format 2 is newer/],
  ['seed: 1\ndesigns: [a]', /1:1: .*"seed".*\n.*"seeds"/],
  ['designs: [{ design: a, known: [{ reason: later }] }]', /excuse every finding/],
])('a bad gate file is refused: %s', (text, message) => {
  expect(() => readGateFile(save('one.yaml', text))).toThrow(message);
});
