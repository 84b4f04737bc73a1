/** The library. Everything exported here keeps working in later releases; nothing else is public. */
export { assemble, check, diff, disassemble, fuzz, lint, type Options, prove } from './api.js';
export type { DiffResult } from './diff/diff.js';
export { type Diagnostic, InputError, type Position } from './input/diagnostic.js';
export type { Finding, Proof, Result, Stats } from './result/result.js';
