import { expect } from 'vitest';
import { prove } from '../../src/analysis/prove/prove.js';
import { copyModel } from '../../src/core/model/model.js';
import { Fuzzer } from '../../src/trial/fuzzer.js';
import { testOf } from '../../src/trial/witness.js';

/** A copy of `design` after `change` has been at its model. */
export function altered(design, change) {
  const model = copyModel(design.cpu.model);
  change(model);
  return { ...design, cpu: { ...design.cpu, model } };
}

export function withWire(design, name, change) {
  return altered(design, ({ wires }) => wires.set(name, { ...wires.get(name), value: change(wires.get(name).value) }));
}

/** Proves the instructions, and replays each finding on a simulator of its own. */
export async function proved(design, options = {}) {
  const { proofs, findings } = await prove(design, { only: ['instructions'], ...options });
  const fuzzer = findings.length > 0 ? new Fuzzer(design) : undefined;
  for (const { program, stimulus } of findings)
    expect(fuzzer.judge.judge(testOf(program, stimulus), 10_000)).toBeDefined();
  const having = (status) => proofs.filter((proof) => proof.status === status).map(({ name }) => name);
  return { proofs, findings, having };
}

/** The first finding of a design that must not be proved. It must come from a lemma, and not from random programs. */
export async function findingOf(design) {
  const { findings, having } = await proved(design, { stopAtFirst: true });
  expect(having('proved')).not.toContain('all programs');
  expect(findings[0].refutes).not.toContain('all programs');
  return findings[0];
}
