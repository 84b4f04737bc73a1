/** The library. Everything exported here keeps working in later releases; nothing else is public. */

export type { DiffResult } from './analysis/diff/diff.js';
export { type Diagnostic, InputError, type Position } from './core/input/diagnostic.js';
export type { Finding } from './core/result/finding.js';
export type { Proof } from './core/result/proof.js';
export type { Result, Stats } from './core/result/result.js';
export { assemble, check, diff, disassemble, fuzz, lint, type Options, prove } from './job/api.js';
