/** The `stages` of a pipeline: stage registers that stall and flush. */
import { elaborateCondition } from '../../../core/expression/elaborate.js';
import { parseExpression } from '../../../core/expression/parser.js';
import { reject } from '../../../core/input/diagnostic.js';
import { asEntries, asInteger, asRecord, asText, type YamlEntry, type YamlNode } from '../../../core/input/yaml.js';
import { constant, FALSE, mux, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Pipeline, Stage, StageField } from '../../../isa/design/pipeline.js';
import { RESET } from '../context.js';
import { readValue } from '../multiplexer.js';
import { parseDeclaration } from '../names.js';
import type { Netlist } from '../netlist.js';

/** Fetch, decode, memory and write-back. */
const FEWEST_STAGES = 4;
const MOST_STAGES = 8;
const WORD_FIELD = 'Instr';

function addCondition(name: string, node: YamlNode | undefined, netlist: Netlist): Term {
  if (!node) return FALSE;
  const build = (): Term => elaborateCondition(parseExpression(asText(node, name)), netlist.scope());
  netlist.define(name, { at: node.at, width: 1, role: 'control', build });
  return variable(name, 1);
}

function addField({ key, value }: YamlEntry, owner: string, stall: Term, flush: Term, netlist: Netlist): StageField {
  const { name: local, at, width = 1 } = parseDeclaration(key);
  const name = `${owner}_${local}`;
  const isPlain = value.kind !== 'map' || value.entries.some((entry) => entry.key.text === 'select');
  const written = isPlain ? undefined : asRecord(value, `field ${local}`, ['next'], ['flushed', 'reset']);
  // Each pin is a wire, so that findings and mutants can point at it.
  const pin = (pinName: string, node: YamlNode): Term => {
    const build = (): Term => readValue(node, netlist.scope(), name, width);
    netlist.define(`${name}.${pinName}`, { at: node.at, width, role: 'internal', build });
    return variable(`${name}.${pinName}`, width);
  };
  const register = variable(name, width);
  netlist.declare(name, at, register);
  const input = pin('next', written?.next ?? value);
  const flushed = written?.flushed ? pin('flushed', written.flushed) : constant(width, 0);
  const start = written?.reset ? asInteger(written.reset, 'reset', 0, 2 ** Math.min(width, 32) - 1) : 0;
  const next = mux(RESET, constant(width, start), mux(flush, flushed, mux(stall, register, input)));
  netlist.model.registers.set(name, { width, at, next });
  return { register, input };
}

function addStage({ key, value }: YamlEntry, netlist: Netlist): Stage {
  const { name, at } = parseDeclaration(key);
  const written = asRecord(value, `stage ${name}`, ['fields'], ['register', 'stall', 'flush', 'state']);
  const owner = written.register ? parseDeclaration(asText(written.register, 'register')).name : name;
  const stall = addCondition(`${owner}.stall`, written.stall, netlist);
  const flush = addCondition(`${owner}.flush`, written.flush, netlist);
  const fields = asEntries(written.fields, 'fields').map((entry) => addField(entry, owner, stall, flush, netlist));
  const word = variable(`${owner}_${WORD_FIELD}`, 32);
  if (!fields.some(({ register }) => register === word)) {
    reject(at, `stage ${name} does not carry its instruction`, `add "${WORD_FIELD}[31:0]: ..." to its fields`);
  }
  const state: Stage['state'] = new Map();
  for (const entry of asEntries(written.state, 'state')) {
    const { text } = entry.key;
    netlist.later(() => state.set(text, { value: readValue(entry.value, netlist.scope(), text), at: entry.value.at }));
  }
  return { name, stall, flush, word, fields, state };
}

export function addStages(node: YamlNode, netlist: Netlist): Pick<Pipeline, 'fetch' | 'stages'> {
  const entries = asEntries(node, 'stages');
  if (entries.length < FEWEST_STAGES || entries.length > MOST_STAGES) {
    const remedy = `list from ${FEWEST_STAGES} to ${MOST_STAGES}, starting with the one that fetches`;
    reject(node.at, `a pipeline cannot have ${entries.length} stages`, remedy);
  }
  const [{ key, value }, ...others] = entries;
  if (asEntries(value, `stage ${key.text}`).length > 0) {
    reject(value.at, 'the first stage fetches, so it has no stage register', 'put "F:" on a line before this stage');
  }
  return { fetch: key.text, stages: others.map((entry) => addStage(entry, netlist)) };
}
