/** Why a CPU without exceptions may build add as addu, and addi as addiu. */

import { add, all, and, bit, eq, not, read, sext, xor } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Proof } from '../../../core/result/proof.js';
import { fieldTerm } from '../../../isa/spec/encoding.js';
import type { Effects, Instruction } from '../../../isa/spec/isa.js';
import { loadIsa } from '../../../isa/spec/load.js';
import type { Field } from '../../../isa/spec/parts.js';
import { discharge, type ProofBudget } from '../obligation.js';

/** A profile in which add and addi trap. */
const TRAPPING = 'p7-classic';
const TWINS = [
  { trapping: 'add', wrapping: 'addu', operand: 'rt' },
  { trapping: 'addi', wrapping: 'addiu', operand: 'imm' },
];

type RegisterWrite = NonNullable<Effects['register']>;

/** These are facts of the spec. The proofs of a design's own additions carry them over to it. */
export function proveOverflowTwins(budget: ProofBudget): Promise<Proof[]> {
  const { catalog, fields } = loadIsa(TRAPPING);
  const operandOf = (name: string): Term => {
    const term = fieldTerm(fields.get(name) as Field);
    return term.width === 5 ? read('GPR', term, 32) : sext(term, 32);
  };
  const proofs = TWINS.map(async ({ trapping, wrapping, operand }) => {
    const [one, other] = [trapping, wrapping].map(
      (name) => (catalog.get(name) as Instruction).effects.register as RegisterWrite,
    );
    const [a, b] = [operandOf('rs'), operandOf(operand)];
    const [signOfA, signOfB, signOfSum] = [a, b, add(a, b)].map((term) => bit(term, 31));
    const overflows = and(eq(signOfA, signOfB), xor(signOfA, signOfSum));
    const same = all([eq(one.enable, other.enable), eq(one.index, other.index), eq(one.value, other.value)]);
    const name = `${trapping} equals ${wrapping} exactly when there is no overflow`;
    const scope = `in the spec of ${TRAPPING}, where ${trapping} traps`;
    return (await discharge({ name, assumptions: [], claim: eq(same, not(overflows)), scope }, budget)).proof;
  });
  return Promise.all(proofs);
}
