/** The `pipeline` section of a design. */
import { bits } from '../../../core/expression/value.js';
import { reject } from '../../../core/input/diagnostic.js';
import { asRecord, type YamlNode } from '../../../core/input/yaml.js';
import type { Design } from '../../../isa/design/design.js';
import type { Bus, Pipeline } from '../../../isa/design/pipeline.js';
import type { Isa } from '../../../isa/spec/isa.js';
import { readValue } from '../multiplexer.js';
import type { Netlist } from '../netlist.js';
import { addBypassTable } from './bypass.js';
import { Classes } from './classes.js';
import { addStages } from './stages.js';
import { addStallTable } from './stall.js';

function readBus(node: YamlNode, netlist: Netlist): Bus {
  const { address, read, write, value } = asRecord(node, 'bus', ['address', 'read', 'write', 'value'], []);
  const scope = netlist.scope();
  return {
    address: readValue(address, scope, 'the address of the bus', 32),
    read: readValue(read, scope, 'the word that the bus reads', 32),
    write: readValue(write, scope, 'the write signal of the bus', 1),
    value: readValue(value, scope, 'the word that the bus writes', 32),
  };
}

/** A name that the profile lacks is let be, since `--profile` may have chosen a smaller one. */
function checkState({ stages }: Pipeline, isa: Isa): void {
  for (const [name, { value, at }] of stages.flatMap(({ state }) => [...state])) {
    const { width } = isa.state.get(name) ?? value;
    if (width !== value.width) reject(at, `${name} has ${bits(width)}, not ${value.width}`, 'name another signal');
  }
}

export function addPipeline(node: YamlNode, netlist: Netlist): (design: Design) => Design {
  const written = asRecord(node, 'pipeline', ['stages', 'bypass'], ['classes', 'stall', 'bus']);
  const { fetch, stages } = addStages(written.stages, netlist);
  const classes = new Classes(written.classes, stages, netlist);
  const stall = written.stall && addStallTable(written.stall, classes);
  const selectors = addBypassTable(written.bypass, classes);
  const pipeline: Pipeline = { fetch, stages, classes: classes.members, stall, selectors };
  const { bus } = written;
  if (bus) netlist.later(() => Object.assign(pipeline, { bus: readBus(bus, netlist) }));
  return (design) => {
    checkState(pipeline, design.isa);
    if (design.cpu.timing === 'pipelined') return { ...design, pipeline };
    return reject(node.at, 'a design with a pipeline is not single-cycle', 'add "timing: pipelined" at the top level');
  };
}
