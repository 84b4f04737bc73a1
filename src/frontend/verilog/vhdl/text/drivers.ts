/**
 * No tool synthesises an array that two processes write. A simulator gives 'X' for it, unless both write the same, so the
 * store of a process without a clock that repeats a clocked one is left out.
 */
import { blank } from './code.js';
import { ASSIGNMENT, type Change, changed, EDGE, namesIn, SENSITIVE } from './ifs.js';

/** `report` gets the offset of each store that is left out. */
export function withoutRepeatedStores(code: string, report: (offset: number) => void): string {
  const scopes = [...code.matchAll(/\b(architecture|block|generate)\b/gi)];
  const stores = [...code.matchAll(SENSITIVE)].flatMap(({ 0: process, index: start }) =>
    [...process.matchAll(ASSIGNMENT)]
      .filter(([text, , part]) => part && !text.includes(':='))
      .map(({ 0: text, index }) => ({
        text,
        index: start + index,
        key: `${scopes.findLastIndex((scope) => scope.index < start)} ${namesIn(text)}`,
        isClocked: EDGE.test(process),
      })),
  );
  const clocked = new Set(stores.flatMap(({ key, isClocked }) => (isClocked ? key : [])));
  const repeated = stores.filter(({ key, isClocked }) => !isClocked && clocked.has(key));
  for (const { index } of repeated) report(index);
  return changed(
    code,
    repeated.map((store): Change => [store, `null;${blank(store.text)}`]),
  );
}
