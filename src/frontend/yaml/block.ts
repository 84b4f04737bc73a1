/** The sections that the top level of a design and its units share. */

import { bits } from '../../core/expression/value.js';
import { reject } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import { asEntries, asRecord, type YamlEntry, type YamlNode } from '../../core/input/yaml.js';
import type { Term } from '../../core/model/term.js';
import type { Port, Unit } from '../../isa/design/structure.js';
import type { Block } from './context.js';
import { addController } from './control/controller.js';
import { readModules } from './module.js';
import { readValue } from './multiplexer.js';
import { listed, parseDeclaration, readPorts } from './names.js';
import { addProperties } from './properties.js';
import { addMemory, addRegister } from './storage.js';

export const BLOCK_KEYS = ['inputs', 'signals', 'registers', 'memories', 'control', 'units', 'properties'] as const;
type Sections = Partial<Record<(typeof BLOCK_KEYS)[number], YamlNode>>;

const MAX_INSTANCES = 1000;

/** Adds each entry of a section. One that fails keeps its name, so that its readers add no errors of their own. */
function addEach(node: YamlNode | undefined, what: string, block: Block, add: (entry: YamlEntry) => void): void {
  const { netlist, prefix } = block;
  for (const entry of netlist.attempt(() => asEntries(node, what)) ?? []) {
    if (!netlist.succeeds(() => add(entry))) netlist.isComplete = false;
    const name = prefix + entry.key.text.replace(/ ?\[.*/, '');
    if (what !== 'units' && !netlist.has(name)) netlist.declare(name, entry.key.at);
  }
}

function addSignal({ key, value }: YamlEntry, { netlist, prefix }: Block, ports: Port[]): void {
  const { name, at, width: declared } = parseDeclaration(key);
  const port = ports.find(({ wire }) => wire === prefix + name);
  if (!port && name.includes('.')) {
    const choices = ports.map(({ wire }) => wire.slice(prefix.length));
    reject(at, `${name} is not an input of a unit`, suggest(name, choices));
  }
  const width = port?.width ?? declared;
  const readsMemory = value.kind === 'text' && netlist.memories.has(prefix + value.text.replace(/\[.*/s, ''));
  const role = value.kind === 'map' || readsMemory || (prefix && !port) ? 'unit' : undefined;
  netlist.define(prefix + name, { at, width, role, build: () => readValue(value, netlist.scope(prefix), name, width) });
}

/** An input that the outer block does not drive takes the outer signal of its own name. */
function connectByName({ name, wire, width, at }: Port, { netlist, prefix, isPart }: Block): void {
  const build = (): Term => {
    const local = wire.slice(prefix.length);
    const outer = netlist.scope(prefix).value(name, at);
    if (!outer && isPart) return netlist.input(`open:${wire}`, { width, kind: 'port', at });
    if (!outer) reject(at, `nothing drives ${local}`, `add "${local}: ..." under signals`);
    if (outer.width === width) return outer;
    return reject(
      at,
      `${local} has ${bits(width)}, but the ${name} that drives it has ${outer.width}`,
      'make them agree',
    );
  };
  netlist.define(wire, { at, width, build });
}

/** Adds every instance of a unit, and returns their inputs. */
function addUnit({ key, value }: YamlEntry, outer: Block): Port[] {
  const sections = asRecord(value, `unit ${key.text}`, [], [...BLOCK_KEYS, 'instances', 'forms']);
  const instances = sections.instances ? listed(sections.instances, 'instances') : [key];
  return instances.flatMap((instance, index) => {
    const name = outer.prefix + parseDeclaration(instance).name;
    if (outer.instances.push(name) > MAX_INSTANCES) {
      reject(key.at, `more than ${MAX_INSTANCES} instances of units`, 'use fewer');
    }
    const inputs = readPorts(sections.inputs, 'inputs').map((port) => ({ ...port, wire: `${name}.${port.name}` }));
    const block = { ...outer, prefix: `${name}.` };
    // The instances are alike, so the first stands for all in proofs.
    if (index > 0) addBlock({ ...sections, properties: undefined }, block);
    else {
      const unit = { name, inputs, modules: readModules(sections.forms, block) };
      outer.units.push(unit);
      addBlock(sections, block, unit);
    }
    return inputs;
  });
}

/** The caller drives the block's inputs. */
export function addBlock(sections: Sections, block: Block, unit?: Unit): void {
  const { netlist } = block;
  const ports: Port[] = [];
  addEach(sections.units, 'units', block, (entry) => ports.push(...addUnit(entry, block)));
  addEach(sections.registers, 'registers', block, (entry) => addRegister(entry, block));
  addEach(sections.memories, 'memories', block, (entry) => addMemory(entry, block));
  addEach(sections.signals, 'signals', block, (entry) => addSignal(entry, block, ports));
  for (const port of ports) if (!netlist.has(port.wire)) connectByName(port, block);
  const { control, properties } = sections;
  // By then the inputs of this block exist, and a table can tell which of its rows name signals.
  if (control) block.controls.push(() => addController(control, block));
  if (properties) netlist.later(() => addProperties(properties, block, unit));
}
