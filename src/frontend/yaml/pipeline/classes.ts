/** The `classes` of a pipeline: groups of instructions that the stall and bypass tables treat alike. */
import { reject, type Snippet } from '../../../core/input/diagnostic.js';
import { suggest } from '../../../core/input/suggest.js';
import {
  asEntries,
  asInteger,
  asList,
  asRecord,
  asText,
  type YamlNode,
  type YamlText,
} from '../../../core/input/yaml.js';
import { and, any, constant, eq, ne } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Stage } from '../../../isa/design/pipeline.js';
import { matches, parseDeclaration } from '../names.js';
import type { Netlist } from '../netlist.js';

/** Looks up names such as `E.load` and `D.rs`: a stage, then a class or a signal of that stage's controller. */
export class Classes {
  /** The instructions in each class. */
  readonly members = new Map<string, string[]>();
  private readonly destinations = new Map<string, YamlText>();

  constructor(
    node: YamlNode | undefined,
    readonly stages: Stage[],
    readonly netlist: Netlist,
  ) {
    for (const { key, value } of asEntries(node, 'classes')) {
      const { name, at } = parseDeclaration(key);
      const { has, writes } = asRecord(value, `class ${name}`, [], ['has', 'writes']);
      if (writes) this.destinations.set(name, asText(writes, 'writes'));
      if (!has) continue;
      const listed = asList(has).flatMap((item) => matches(asText(item, 'has'), /[^,\s]+/g));
      const names = listed.map(({ text }) => text.toLowerCase());
      if (names.includes(name)) reject(at, `class ${name} holds itself`, 'rename the class, or leave out "has"');
      this.members.set(name, names);
      for (const stage of stages) {
        const build = (): Term => any(listed.map((instruction) => this.signal(stage, instruction, 1)));
        netlist.define(`${stage.name}.${name}`, { at, width: 1, role: 'internal', build });
      }
    }
  }

  /** The stage that a name such as `E.load` starts with, and the rest. Undefined if it starts with no stage. */
  split(name: Snippet): { stage: Stage; rest: Snippet } | undefined {
    const stage = this.stages.find((each) => name.text.startsWith(`${each.name}.`));
    return stage && { stage, rest: { ...name, text: name.text.slice(stage.name.length + 1) } };
  }

  /** Call it only while a wire is being built. */
  signal(stage: Stage, { text, locate }: Snippet, width: number): Term {
    const [prefix, at] = [`${stage.name}.`, locate(0)];
    const term = this.netlist.signal(prefix + text);
    const known = (): string[] => this.netlist.names(prefix).map((name) => name.replace(/^is\./, ''));
    if (!term) reject(at, `the controller ${stage.name} has no "${text}"`, suggest(text, known()));
    return term.width === width ? term : reject(at, `${prefix}${text} must have ${width} bits`, 'name another signal');
  }

  /** Whether `source` names a class that says which register it writes. */
  isWriter(source: Snippet): boolean {
    return this.destinations.has(this.split(source)?.rest.text ?? '');
  }

  /** Whether an instruction of the class `source` is in that stage and writes register `index`, other than $0. */
  writes(source: Snippet, index: Term): Term {
    const place = this.split(source);
    const destination = place && this.destinations.get(place.rest.text);
    if (!place || !destination) {
      const remedy = `name a stage and a class with "writes", as in ${this.stages[1].name}.load`;
      return reject(source.locate(0), `${source.text} is no class that writes a register`, remedy);
    }
    const written = /^\d/.test(destination.text)
      ? constant(5, asInteger(destination, 'writes', 1, 31))
      : this.signal(place.stage, destination, 5);
    return and(this.signal(place.stage, place.rest, 1), and(eq(index, written), ne(index, 0)));
  }
}
