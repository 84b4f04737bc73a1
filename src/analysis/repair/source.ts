/** A design as experiments see it, whatever it was written in. */
import { normalize, resolve, sep } from 'node:path';
import { copyModel, type Model, termsOf } from '../../core/model/model.js';
import { origins } from '../../discover/verilog/origin.js';
import type { Design } from '../../isa/design/design.js';
import { namesIn, type Sites } from '../locate/sites.js';
import type { Statement } from '../locate/statement.js';
import { UNKNOWN } from './verilog/elaborate.js';
import { withSpareFills } from './verilog/loops.js';
import { verilogStatements } from './verilog/statements.js';
import { Text } from './verilog/text.js';
import { wireStatements } from './wires.js';
import { spellInYaml } from './yaml.js';

export interface Source {
  /** The design's model, with the logic that nothing reads, since a repair may bring that back into use. */
  model: Model;
  /** `sites` are those of `model`, or of one that changes have made of it. */
  statements(sites: Sites): Statement[];
}

function withUnused(model: Model, whole: Model): Model {
  const merged = copyModel(model);
  const isKnown = (name: string): boolean => Object.values(merged).some((entries) => entries.has(name));
  for (const kind of ['inputs', 'wires', 'registers', 'memories'] as const) {
    for (const [name, entry] of whole[kind])
      if (!isKnown(name)) (merged[kind] as Map<string, unknown>).set(name, entry);
  }
  merged.inputs.set(UNKNOWN.name, { width: UNKNOWN.width, kind: 'unknown' });
  const holders = [
    ...merged.wires.values(),
    ...merged.registers.values(),
    ...[...merged.memories.values()].flatMap(({ writes }) => writes),
  ];
  return namesIn(holders.flatMap(termsOf)).every(isKnown) ? merged : { ...model, inputs: merged.inputs };
}

function landmarksOf({ isa: { text, data, devices, handler = 0 } }: Design): number[] {
  const ends = [text, data, ...devices].flatMap(({ base, words }) =>
    [0, 1, 4].map((less) => base + 4 * words - less).concat(base, words),
  );
  return [...ends, handler].filter(Number.isSafeInteger);
}

/** The file of a YAML design that was named, as against those that it extends. */
export function ownFileOf({ name, files }: Design): string {
  return (
    files.find((file) => resolve(file) === resolve(name) || resolve(file).endsWith(`${sep}${normalize(name)}.yaml`)) ??
    files[0]
  );
}

/** What a design inherits has mostly been right for others, so its own file is the likelier place. */
function yamlStatements(design: Design, sites: Sites): Statement[] {
  const own = ownFileOf(design);
  return wireStatements(sites, sites.live, spellInYaml).map((statement) => ({
    ...statement,
    changes: (size, moments) =>
      statement
        .changes(size, moments)
        .map((change) => ({ ...change, cost: change.cost + (statement.at.file === own ? 0 : 0.5) })),
  }));
}

export function sourceOf(design: Design): Source {
  const { model } = design.cpu;
  const origin = origins.get(design.files);
  if (design.origin === 'yaml') return { model, statements: (sites) => yamlStatements(design, sites) };
  if (!origin) return { model, statements: (sites) => wireStatements(sites, sites.live) };
  const { hierarchy, whole } = origin;
  const text = new Text(hierarchy.files);
  return {
    model: withSpareFills(withUnused(model, whole)),
    statements: (sites) => verilogStatements(hierarchy, text, sites, landmarksOf(design), design.isa.text.base),
  };
}
