/** Properties: `name: condition -> claim`, or a mapping of `for`, `when` and `then`. */
import { elaborate, elaborateCondition, elaborateTo, type Scope } from '../../core/expression/elaborate.js';
import { parseExpression } from '../../core/expression/parser.js';
import { reject, type Snippet, subSnippet } from '../../core/input/diagnostic.js';
import { asEntries, asRecord, asText, type YamlEntry, type YamlNode } from '../../core/input/yaml.js';
import { and, not, TRUE, variable } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import type { Property, Unit } from '../../isa/design/structure.js';
import { type Block, RESET } from './context.js';
import { readPorts } from './names.js';

function readParts(node: YamlNode): { free?: YamlNode; when?: Snippet; claim: Snippet } {
  if (node.kind === 'map') {
    const { for: free, when, then } = asRecord(node, 'a property', ['then'], ['for', 'when']);
    return { free, when: when && asText(when, 'when'), claim: asText(then, 'then') };
  }
  const text = asText(node, 'a property');
  const arrow = text.text.indexOf('->');
  return arrow < 0 ? { claim: text } : { when: subSnippet(text, 0, arrow), claim: subSnippet(text, arrow + 2) };
}

function readProperty({ key, value }: YamlEntry, { netlist, prefix }: Block, unit?: Unit): Property {
  const { free, when, claim } = readParts(value);
  const variables = new Map(readPorts(free, 'for').map(({ name, width }) => [name, variable(`for:${name}`, width)]));
  const next = new Map<string, Term>();
  const outer = netlist.scope(prefix);
  const present: Scope = {
    value: (name, at) => variables.get(name) ?? outer.value(name, at),
    element(name, index) {
      const memory = netlist.memories.get(prefix + name);
      return memory?.read(elaborateTo(index, present, memory.addressWidth, `an address of ${name}`));
    },
    names: () => [...variables.keys(), ...outer.names()],
  };
  const scope: Scope = {
    ...present,
    call(name, args, at) {
      if (name !== 'next') return undefined;
      if (args.length !== 1) reject(at, `next cannot take ${args.length} arguments`, 'write next(value)');
      const inner = elaborate(args[0], present);
      const placeholder = variable(`next:${next.size}`, inner.width);
      next.set(placeholder.name, inner);
      return placeholder;
    },
  };
  const condition = (text: Snippet): Term => elaborateCondition(parseExpression(text), scope);
  const [premise, conclusion] = [when ? condition(when) : TRUE, condition(claim)];
  // Reset overrides nearly everything that is said of a register, so it is ruled out unless the property names it.
  const namesReset = [when, claim].some((text) => text && /\breset\b/.test(text.text));
  const assumed = namesReset ? premise : and(premise, not(RESET));
  return { name: key.text, at: key.at, unit, when: assumed, claim: conclusion, next };
}

export function addProperties(node: YamlNode, block: Block, unit?: Unit): void {
  for (const entry of asEntries(node, 'properties')) {
    block.netlist.attempt(() => block.properties.push(readProperty(entry, block, unit)));
  }
}
