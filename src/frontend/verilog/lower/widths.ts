import type { Diagnostic } from '../../../core/input/diagnostic.js';
import { assignmentsIn } from '../source/statements.js';
import type { Scope } from './scope.js';

/** Assignments of one whole signal to a narrower one, which usually mean a forgotten range. */
export function findTruncations({ outline, module }: Scope): Diagnostic[] {
  if (!outline) return [];
  const assignments = [
    ...outline.assignments,
    ...outline.declarations.map(({ name, value }) => ({ left: [name], right: value })),
    ...outline.blocks.flatMap(({ body }) => assignmentsIn(body)),
  ];
  return assignments.flatMap(({ left, right }): Diagnostic[] => {
    if (left.length !== 1 || right.length !== 1) return [];
    const [target, source] = [left[0], right[0]];
    const [narrow, wide] = [target, source].map(({ text }) => module.wires.get(`\\${text}`)?.width);
    if (!narrow || !wide || narrow >= wide) return [];
    const message = `${target.text} has width ${narrow}, so it loses bits of ${source.text}, which has width ${wide}`;
    const remedy = `widen ${target.text}, or select the bits that you mean`;
    return [{ severity: 'warning', message, remedy, at: target.at }];
  });
}
