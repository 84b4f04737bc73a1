/** Loads a design written in YAML. */
import { InputError, type Position, reject } from '../../core/input/diagnostic.js';
import { asChoice, asRecord, asText, type YamlNode } from '../../core/input/yaml.js';
import type { Design, LoadOptions, Standard } from '../../isa/design/design.js';
import type { Part } from '../../isa/design/structure.js';
import type { Isa } from '../../isa/spec/isa.js';
import { addInstructions, fitIsa, loadIsa } from '../../isa/spec/load.js';
import { addBlock, BLOCK_KEYS } from './block.js';
import { type Block, RESET } from './context.js';
import { checkOpcodes, placeFields } from './control/opcodes.js';
import { CPU_KEYS, findCpu } from './cpu.js';
import { readDocument } from './document.js';
import { cutLoops, tidyDiagnostics, warnOfStrayNames, warnOfUnusedSignals } from './lint.js';
import { readPorts } from './names.js';
import { Netlist } from './netlist.js';
import { SECTIONS } from './sections.js';
import { partOf, setAside } from './spare.js';

export { bundledDesigns } from './document.js';

const KEYS = ['format', 'extends', 'profile', 'instructions', 'reset', ...BLOCK_KEYS, ...CPU_KEYS];
/** Lends its catalog, and none of its instructions, to a design that names no profile. */
const PLAIN_PROFILE = 'p4-classic';

type Fields = Partial<Record<string, YamlNode>>;

/** The profile, and the design's spec: the profile's instructions, those that it lists, and those in its tables. */
function readIsa(
  { profile, instructions }: Fields,
  options: LoadOptions,
  { controllers, isPart }: Block,
  at: Position,
): { isa: Isa; standard: Standard } {
  const own = options.profile === undefined && profile ? asText(profile, 'profile') : undefined;
  const name = options.profile ?? own?.text;
  const pristine = loadIsa(name ?? PLAIN_PROFILE, own?.at);
  const isa = addInstructions(pristine, instructions, { replace: name === undefined });
  const tabled = controllers.flatMap(({ table }) => table?.columns.map((column) => column.name) ?? []);
  if (name === undefined && !instructions && tabled.length === 0 && !isPart) {
    reject(at, 'the design does not say which instructions it has', 'add "profile: p3" or "instructions: addu ori"');
  }
  const listed = isa.instructions.map((instruction) => instruction.name);
  const chosen = name === undefined ? 'listed' : own ? 'declared' : 'named';
  return {
    isa: fitIsa(isa, { instructions: [...listed, ...tabled.filter((column) => isa.catalog.has(column))] }),
    standard: { profile: pristine, chosen, faults: [], unchecked: [] },
  };
}

function topBlock(fields: Fields, files: string[], at: Position): Block {
  const netlist = new Netlist();
  for (const port of [{ name: RESET.name, width: 1, at }, ...readPorts(fields.inputs, 'inputs')]) {
    netlist.declare(port.name, port.at, netlist.input(port.name, { width: port.width, kind: 'port', at: port.at }));
  }
  const reset = fields.reset && asChoice(fields.reset, 'reset', ['synchronous', 'asynchronous']);
  const lists = {
    instances: [],
    controls: [],
    stores: [],
    resets: [],
    helpers: [],
    controllers: [],
    units: [],
    properties: [],
  };
  const isPart = !fields.memories && !fields.registers && !!(fields.control ?? fields.units);
  return {
    prefix: '',
    netlist,
    asynchronousReset: reset === 'asynchronous',
    isPart,
    files,
    formWires: new Set(),
    ...lists,
  };
}

function failed({ diagnostics }: Netlist): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

/** A design, or a part if the file has no CPU. If there are errors, it throws one `InputError` with all of them. */
export function loadYaml(name: string, options: LoadOptions = {}): Design | Part {
  const { node, files } = readDocument(name);
  const { at } = node;
  const fields: Fields = asRecord(node, 'a design', [], [...KEYS, ...Object.keys(SECTIONS)]);
  const block = topBlock(fields, [...files], at);
  const { netlist, controllers, units, properties } = block;
  const refuse = (): never => {
    throw new InputError(tidyDiagnostics(netlist.diagnostics));
  };

  addBlock(fields, block);
  const finishers = Object.entries(SECTIONS).flatMap(([key, read]) => {
    const section = fields[key];
    return (section && netlist.attempt(() => read(section, netlist))) ?? [];
  });
  for (const addController of block.controls) netlist.attempt(addController);
  // Without its controller, every control signal would be reported as undriven.
  if (controllers.length < block.controls.length) refuse();
  netlist.finish();
  cutLoops(netlist);

  const { isa, standard } = netlist.attempt(() => readIsa(fields, options, block, at)) ?? refuse();
  for (const controller of controllers) {
    placeFields(controller, isa, netlist);
    checkOpcodes(controller, isa, netlist);
  }
  if (block.isPart) {
    if (failed(netlist)) refuse();
    warnOfStrayNames(block, []);
    const structure = { controllers, units, properties, spare: { wires: new Map(), inputs: new Map() } };
    return { name, model: netlist.model, structure, diagnostics: tidyDiagnostics(netlist.diagnostics) };
  }
  const found = netlist.isComplete ? netlist.attempt(() => findCpu(fields, isa, block, at)) : undefined;
  if (!found || failed(netlist)) return refuse();
  const design: Design = {
    name,
    origin: 'yaml',
    files: [...new Set(block.files)],
    cpu: found.cpu,
    isa: fitIsa(isa, found.fit),
    standard,
    diagnostics: [],
    notes: [],
    structure: { controllers, units, properties, spare: setAside(netlist.model, block.formWires) },
  };
  const finished = netlist.attempt(() => finishers.reduce((partial, finish) => finish(partial), design));
  if (!finished || failed(netlist)) return refuse();
  warnOfUnusedSignals(block);
  warnOfStrayNames(block, files.slice(0, -1));
  return { ...finished, diagnostics: tidyDiagnostics([...netlist.diagnostics, ...finished.diagnostics]) };
}

/** `name` is a bundled design or a file. */
export function loadYamlDesign(name: string, options: LoadOptions = {}): Design {
  const loaded = loadYaml(name, options);
  if ('cpu' in loaded) return loaded;
  const remedy = 'add its registers and memories; a controller or unit alone is for lint, prove, check and minimize';
  return reject({ file: name }, 'this file has no whole CPU', remedy);
}

/** The controllers and units of a file, whether or not it has a CPU around them. */
export function loadYamlPart(name: string, options: LoadOptions = {}): Part {
  const loaded = loadYaml(name, options);
  return 'cpu' in loaded ? (partOf(loaded) as Part) : loaded;
}
