/** Modules that only help to debug, such as a disassembler for waveforms, often hold what Yosys refuses. */
import type { Position } from '../../../core/input/diagnostic.js';
import type { Edits } from '../source/edits.js';
import type { Hierarchy } from '../source/hierarchy.js';
import { isDeclaredAs, type Outline } from '../source/outline.js';
import { descendants } from '../source/statements.js';
import { parseMemoryLoad, parseTracePrint } from '../source/tasks.js';
import { splice, type Token } from '../source/tokens.js';

/** The module at `at`, if it can act on the design only through its outputs. */
export function stubCandidate({ top, modules }: Hierarchy, at: Position | undefined): Outline | undefined {
  const module = [...modules.values()].find(({ tokens }) => tokens.some((token) => token.at === at));
  if (!module || module === top || module.instances.length > 0) return undefined;
  const statements = module.blocks.flatMap(({ body }) => descendants(body));
  const reachesOut = module.tokens.some(({ text }) => text === '.');
  return reachesOut || statements.some((each) => parseTracePrint(each) ?? parseMemoryLoad(each)) ? undefined : module;
}

/** The module with its ports and parameters alone. */
export function stubOf({ tokens, headerEnd, declarations }: Outline, edits: Edits): Token[] {
  const header = tokens.slice(0, headerEnd + 1);
  const kept = declarations.filter(
    (each) => !header.includes(each.name) && isDeclaredAs(each, 'input', 'output', 'inout', 'parameter', 'localparam'),
  );
  const body = kept.flatMap(({ keywords, range, name, value }) =>
    splice(name, keywords, range, [name], value.length > 0 ? '=' : '', value, ';'),
  );
  return edits.edited([...header, ...body, tokens[tokens.length - 1]]);
}
