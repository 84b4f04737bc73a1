/** Turns the chosen modules into the one text that Yosys reads. */
import { type Diagnostic, reject } from '../../../core/input/diagnostic.js';
import { standardise } from '../source/dialect.js';
import { Edits } from '../source/edits.js';
import type { Hierarchy } from '../source/hierarchy.js';
import { type Block, isDeclaredAs, type Outline } from '../source/outline.js';
import { assignmentsIn, descendants, type Statement } from '../source/statements.js';
import { isSystemTask, parseMemoryLoad, parseTracePrint } from '../source/tasks.js';
import type { Token } from '../source/tokens.js';
import { findFills } from './fills.js';
import { rewriteLoops } from './loops.js';
import { type Marker, mark } from './markers.js';
import { declareReferences } from './references.js';
import { stubOf } from './stubs.js';

export interface Prepared {
  /** Yosys gets one token a line, so each line number that it reports leads to an exact place in a user's file. */
  tokens: Token[];
  markers: Marker[];
  diagnostics: Diagnostic[];
  /** The modules whose insides are left out, each with the error that holds if its outputs matter. */
  stubs: Map<string, Diagnostic>;
}

/** The variables that the module's blocks of one kind assign, other than by filling an array. */
function assignedIn(module: Outline, kind: Block['kind']): Token[] {
  const bodies = module.blocks.filter((block) => block.kind === kind).map(({ body }) => body);
  const fills = bodies.flatMap(descendants).flatMap((loop) => findFills(loop, module) ?? []);
  const others = bodies
    .flatMap(assignmentsIn)
    .filter(({ statement }) => !fills.some((fill) => fill.statement === statement));
  return others.flatMap(({ targets }) => targets);
}

/** Keeps arrays that are written at clock edges as memories. Left alone, Yosys splits many into registers. */
function keepMemories(module: Outline, edits: Edits): Set<string> {
  const continuous = [...assignedIn(module, 'combinational'), ...module.assignments.flatMap(({ targets }) => targets)];
  const split = new Set(continuous.map(({ text }) => text));
  const memories = module.declarations.filter(
    (array) =>
      array.dimensions.length > 0 && isDeclaredAs(array, 'reg', 'logic', 'integer') && !split.has(array.name.text),
  );
  for (const keyword of new Set(memories.map(({ keywords }) => keywords[0])))
    edits.insertBefore(keyword, '(* nomem2reg *)');
  return new Set(memories.map(({ name }) => name.text));
}

function rewriteTask(statement: Statement, edits: Edits, markers: Marker[]): void {
  const [origin] = statement.head;
  const print = parseTracePrint(statement);
  const load = parseMemoryLoad(statement);
  if (print) {
    const operands = [print.target, print.value, ...(print.pc ? [print.pc] : [])];
    edits.replaceStatement(statement, mark(markers, { kind: print.kind }, origin, operands, edits));
  } else if (load) {
    const { file, radix, range } = load;
    const memory = load.memory.map(({ text }) => text).join('');
    edits.replaceStatement(statement, mark(markers, { kind: 'load', memory, file, radix }, origin, range, edits));
  } else edits.replaceStatement(statement, 'begin end');
}

export function prepare(hierarchy: Hierarchy, stubs: Prepared['stubs']): Prepared {
  const markers: Marker[] = [];
  const diagnostics: Diagnostic[] = [];
  const tokens = [...hierarchy.modules.values()].flatMap((module) => {
    const edits = new Edits(module.tokens);
    standardise(module, edits);
    if (stubs.has(module.name)) return stubOf(module, edits);
    declareReferences(hierarchy, module, edits);
    // Yosys fails an assertion on a port connection that is just `$signed(x)`.
    for (const { value } of module.instances.flatMap(({ connections }) => connections)) {
      if (value[0]?.kind === 'system') edits.insertBefore(value[0], '+');
    }
    const memories = keepMemories(module, edits);
    for (const { body } of module.blocks) {
      for (const task of descendants(body).filter(isSystemTask)) rewriteTask(task, edits, markers);
      rewriteLoops(body, { module, memories, edits, markers, diagnostics });
    }
    return edits.edited();
  });
  // Yosys would take the time as 0.
  const timed = tokens.find(({ text }) => /^\$(s|real)?time$/.test(text));
  if (timed) reject(timed.at, `${timed.text} has no meaning in hardware`, 'use it only in prints');
  return { tokens, markers, diagnostics, stubs };
}
