/** Turns the chosen modules into the one text that Yosys reads. */
import { type Diagnostic, reject } from '../../../core/input/diagnostic.js';
import { standardise } from '../source/dialect.js';
import { Edits } from '../source/edits.js';
import type { Hierarchy } from '../source/hierarchy.js';
import type { Outline } from '../source/outline.js';
import { descendants, type Statement } from '../source/statements.js';
import { isSystemTask, parseMemoryLoad, parseTracePrint } from '../source/tasks.js';
import { afterGroup, spell, type Token } from '../source/tokens.js';
import { rewriteEvents } from './events.js';
import { inPlainForms } from './forms.js';
import { rewriteGates } from './gates.js';
import { mendInstances } from './instances.js';
import { rewriteLoops } from './loops.js';
import { type Marker, mark } from './markers.js';
import { keepMemories } from './memories.js';
import { withoutObservers } from './observers.js';
import { declareReferences } from './references.js';
import { stubOf } from './stubs.js';

export interface Prepared {
  /** Yosys gets one token a line, so each line number that it reports leads to an exact place in a user's file. */
  tokens: Token[];
  /** By name, as they are in plain forms and without what only watches. */
  modules: Hierarchy['modules'];
  markers: Marker[];
  diagnostics: Diagnostic[];
  /** The modules whose insides are left out, each with the error that holds if its outputs matter. */
  stubs: Map<string, Diagnostic>;
}

const isTime = ({ text }: Token): boolean => /^\$(s|real)?time$/.test(text);

function callsElsewhere({ kind, head }: Statement): boolean {
  return kind === 'simple' && /^\w+( \. \w+)+( \(.*)?$/.test(spell(head));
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

/** No simulator's command line is given, and a random number is any number. */
function rewriteFunctions({ tokens }: Outline, edits: Edits): void {
  for (const [index, { kind, text }] of tokens.entries()) {
    if (kind !== 'system' || !/\$(plusargs|u?random(_range)?)$/.test(text)) continue;
    const end = tokens[index + 1].text === '(' ? afterGroup(tokens, index + 1) : index + 1;
    edits.replace(tokens.slice(index, end), text.endsWith('plusargs') ? '0' : "32'bx");
  }
}

export function prepare(hierarchy: Hierarchy, stubs: Prepared['stubs']): Prepared {
  const markers: Marker[] = [];
  const diagnostics: Diagnostic[] = [];
  const modules = new Map(
    [...hierarchy.modules].map(([name, module]) => [
      name,
      withoutObservers(inPlainForms(module), hierarchy, diagnostics),
    ]),
  );
  const tokens = [...modules.values()].flatMap((module) => {
    const edits = new Edits(module.tokens);
    standardise(module, edits);
    if (stubs.has(module.name)) return stubOf(module, edits);
    declareReferences(hierarchy, module, edits);
    mendInstances(module, hierarchy, edits);
    rewriteGates(module, edits);
    rewriteFunctions(module, edits);
    const memories = keepMemories(module, hierarchy, edits, diagnostics);
    for (const block of module.blocks) {
      const { body } = block;
      rewriteEvents(block, module, edits, markers);
      for (const call of descendants(body).filter(callsElsewhere)) {
        const message = 'this calls a task of another module, which cpucheck takes to change nothing';
        diagnostics.push({
          severity: 'warning',
          message,
          remedy: 'use ports for what it must change',
          at: call.head[0].at,
        });
        edits.replaceStatement(call, 'begin end');
      }
      for (const task of descendants(body).filter(isSystemTask)) rewriteTask(task, edits, markers);
      rewriteLoops(block, { module, memories, edits, markers, diagnostics });
    }
    return edits.edited();
  });
  // Yosys would take the time as 0.
  const timed = tokens.find(isTime);
  if (timed) reject(timed.at, `${timed.text} has no meaning in hardware`, 'use it only in prints');
  return { tokens, modules, markers, diagnostics, stubs };
}
