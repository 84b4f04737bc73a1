import { type Position, reject } from '../../core/input/diagnostic.js';
import { pathBeside } from '../../core/input/paths.js';
import { asEntries, asRecord, asText, asVerbatim, type YamlNode } from '../../core/input/yaml.js';
import type { ExternalModule } from '../../isa/design/structure.js';
import type { Block } from './context.js';

export const MODULE_KEYS = ['verilog', 'logisim', 'module', 'circuit', 'ports'] as const;

/** Reads the name of a Verilog module or Logisim subcircuit. It is imported only when it is to be proved. */
export function readModule(
  name: string,
  at: Position,
  fields: Partial<Record<(typeof MODULE_KEYS)[number], YamlNode>>,
  block: Block,
): ExternalModule {
  const path = fields.verilog ?? fields.logisim;
  if (!path) reject(at, `the form "${name}" is empty`, 'add "verilog: FILE" or "logisim: FILE"');
  const file = pathBeside(path.at.file, asVerbatim(path, 'a file name'));
  block.files.push(file);
  const module = fields.module ?? fields.circuit;
  const ports = asEntries(fields.ports, 'ports').map(({ key, value }) => {
    return [key.text, { text: asText(value, 'a signal').text, at: value.at }] as const;
  });
  const kind = fields.verilog ? 'verilog' : 'logisim';
  return { name, at, kind, file, module: module && asVerbatim(module, 'module'), ports: new Map(ports) };
}

/** The `forms` of a unit. */
export function readModules(node: YamlNode | undefined, block: Block): ExternalModule[] {
  return asEntries(node, 'forms').flatMap(({ key, value }) => {
    return (
      block.netlist.attempt(() => readModule(key.text, key.at, asRecord(value, 'a form', [], MODULE_KEYS), block)) ?? []
    );
  });
}
