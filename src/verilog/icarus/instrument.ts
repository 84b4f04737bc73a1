/** The design as Icarus gets it: its own code, with prints that the bench can time, and no way to reach a file. */
import { reject } from '../../input/diagnostic.js';
import { standardise } from '../source/dialect.js';
import { Edits } from '../source/edits.js';
import type { SourceModule } from '../source/folder.js';
import type { Hierarchy } from '../source/hierarchy.js';
import type { Outline } from '../source/outline.js';
import { assignmentsIn, descendants, type Statement } from '../source/statements.js';
import { isSystemTask, loadsHandler, parseMemoryLoad, parseTracePrint } from '../source/tasks.js';
import { inside, splice, split, type Token } from '../source/tokens.js';

export const BENCH = 'cpucheck_bench';
const HARMLESS =
  /^\$(signed|unsigned|s?time|realtime|u?random|clog2|bits|size|countones|onehot0?|isunknown|rtoi|itor)$/;

/** Arrays by their paths. Writes to `registers` and `ram` are reported as if the design printed them. */
export interface Watched {
  rom?: string;
  registers?: string;
  ram?: string;
  /** The byte address of the data memory's index 0. */
  ramBase?: number;
  /** Whether to report the index at which the ROM is read. */
  fetch: boolean;
}

/** The array's name, if `path` leads to one in `module`. */
function localName(path: string | undefined, module: Outline, { top, modules }: Hierarchy): string | undefined {
  const steps = path?.split('.') ?? [];
  const child = (parent: Outline | undefined, step: string): Outline | undefined =>
    modules.get(parent?.instances.find(({ name }) => name.text === step)?.type.text ?? '');
  return steps.slice(0, -1).reduce(child, top) === module ? steps.at(-1) : undefined;
}

function report(
  origin: Token,
  kind: 'register' | 'memory',
  pc: Token[] | undefined,
  target: Token[],
  value: Token[],
): Token[] {
  const operands = [pc ?? splice(origin, '0'), target, value].flatMap((operand) => [', $unsigned (', operand, ')']);
  const format: Token = { kind: 'string', text: `"${kind} %0d %h %h %h"`, at: origin.at };
  return splice(
    origin,
    `begin if ( ${BENCH}.recording ) $display (`,
    [format],
    `, ${BENCH}.cycle`,
    ...operands,
    ') ; end',
  );
}

/** Returns the memory and its first index, if the statement loads the program. */
function rewriteTask(statement: Statement, edits: Edits, rom: string | undefined): [string, Token[]] | undefined {
  const [origin] = statement.head;
  const print = parseTracePrint(statement);
  const load = parseMemoryLoad(statement);
  if (!print) edits.replaceStatement(statement, 'begin end');
  else {
    const [target, value] = [edits.edited(print.target), edits.edited(print.value)];
    edits.replaceStatement(statement, report(origin, print.kind, print.pc && edits.edited(print.pc), target, value));
  }
  if (!load) return undefined;
  const isProgram = !loadsHandler(load) && (rom ? load.memory[0]?.text === rom : /code/i.test(load.file ?? 'code'));
  if (!isProgram && !loadsHandler(load)) return undefined;
  const [first = []] = load.range;
  edits.replaceStatement(
    statement,
    `$readmemh ( "${isProgram ? 'code' : 'handler'}.txt" ,`,
    load.memory,
    first.length ? ',' : '',
    first,
    ') ;',
  );
  return isProgram ? [load.memory[0].text, first] : undefined;
}

function reportFetch({ tokens, declarations, blocks }: Outline, [rom, first]: [string, Token[]], edits: Edits): void {
  const declared = declarations.find(({ name }) => name.text === rom);
  const written = blocks.flatMap(({ body }) => assignmentsIn(body)).flatMap(({ targets }) => targets);
  const use = tokens.findIndex(
    (token, index) =>
      token.text === rom && tokens[index + 1].text === '[' && token !== declared?.name && !written.includes(token),
  );
  if (use < 0 || !declared) return;
  const ends = declared.dimensions.slice(1, -1);
  const [a, b] = split(ends, ':');
  const lowest =
    first.length > 0
      ? first
      : b
        ? splice(tokens[use], '(', a, ') < (', b, ') ? (', a, ') : (', b, ')')
        : splice(tokens[use], '0');
  const index = edits.edited(inside(tokens, use + 1));
  edits.insertBefore(tokens[tokens.length - 1], `assign ${BENCH}.fetch = $unsigned (`, index, ') - (', lowest, ') ;');
}

function reportWrites(
  module: Outline,
  array: string | undefined,
  kind: 'register' | 'memory',
  base: number,
  edits: Edits,
): void {
  const clocked = module.blocks.filter((block) => block.kind === 'clocked');
  for (const { left, right, statement } of clocked.flatMap(({ body }) => assignmentsIn(body))) {
    if (left[0].text !== array) continue;
    const index = edits.edited(inside(left, 1));
    const target = kind === 'register' ? index : splice(left[0], `${base} + 4 * (`, index, ')');
    const original = edits.edited(module.tokens.slice(statement.start, statement.end));
    edits.replaceStatement(
      statement,
      'begin',
      report(left[0], kind, undefined, target, splice(left[0], "32'd0 + (", edits.edited(right), ')')),
      original,
      'end',
    );
  }
}

function instrumentModule(module: SourceModule, hierarchy: Hierarchy, watched: Watched): Token[] {
  const edits = new Edits(module.tokens);
  const local = (path: string | undefined): string | undefined => localName(path, module, hierarchy);
  standardise(module, edits);
  const tasks = module.blocks.flatMap(({ body }) => descendants(body)).filter(isSystemTask);
  const rom = watched.rom && (local(watched.rom) ?? ' ');
  const [loaded] = tasks.map((task) => rewriteTask(task, edits, rom)).filter((load) => load !== undefined);
  const unloaded = loaded ? undefined : local(watched.rom);
  if (unloaded)
    edits.insertBefore(module.tokens[module.tokens.length - 1], `initial #1 $readmemh ( "code.txt" , ${unloaded} ) ;`);
  const program = loaded ?? (unloaded && [unloaded, []]);
  if (program && watched.fetch) reportFetch(module, program, edits);
  reportWrites(module, local(watched.registers), 'register', 0, edits);
  reportWrites(module, local(watched.ram), 'memory', watched.ramBase ?? 0, edits);
  const tokens = edits.edited();
  const foreign = tokens.find(({ kind, text }) => kind === 'system' && !HARMLESS.test(text));
  if (foreign) reject(foreign.at, `cpucheck does not let Icarus run ${foreign.text}`, 'move it to the testbench');
  return tokens;
}

export function instrument(hierarchy: Hierarchy, watched: Watched): Token[] {
  return [...hierarchy.modules.values()].flatMap((module) => instrumentModule(module, hierarchy, watched));
}
