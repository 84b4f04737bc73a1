/** An interface as its signals: `bus.data` becomes a net, or a port, of that name. */

import { parseStatement } from '../statements.js';
import { afterGroup, errorToken, inside, seek, splice, split, type Token } from '../tokens.js';
import { declaredName } from './units.js';

interface Signal {
  name: string;
  type: Token[];
  dimensions: Token[];
}

export interface Interface {
  /** Its ports come first. */
  signals: Signal[];
  ports: string[];
  /** For each modport, the signals that it drives. */
  outputs: Map<string, Set<string>>;
  /** Imports, types and parameters, and its own assignments and blocks. */
  shared: Token[];
  behaviour: Token[];
}

function readSignals(declaration: Token[]): Signal[] {
  let type: Token[] = [];
  return split(declaration, ',').flatMap((part) => {
    const name = declaredName(part);
    if (!name) return [];
    const at = part.indexOf(name);
    if (at > 0) type = part.slice(0, at).filter(({ text }) => !/^(input|output|inout|wire|var)$/.test(text));
    const typed = type[0]?.kind === 'name' ? type : splice(name, 'logic', type);
    return { name: name.text, type: typed, dimensions: part.slice(at + 1, seek(part, at, '=')) };
  });
}

export function readInterface(tokens: Token[]): Interface {
  const found: Interface = { signals: [], ports: [], outputs: new Map(), shared: [], behaviour: [] };
  for (let index = 2; index < tokens.length - 1; ) {
    const { text } = tokens[index];
    let end = seek(tokens, index, ';') + 1;
    if (text === '#') {
      const parameters = split(inside(tokens, index + 1), ',').map((part) =>
        part.filter((each) => !/param/.test(each.text) || each !== part[0]),
      );
      found.shared.push(...parameters.flatMap((part) => splice(tokens[index], 'localparam', part, ';')));
      end = afterGroup(tokens, index + 1);
    } else if (text === '(') {
      found.signals.push(...readSignals(inside(tokens, index)));
      found.ports = found.signals.map(({ name }) => name);
    } else if (text === 'modport') {
      for (const part of split(tokens.slice(index + 1, end - 1), ',')) {
        const ports = split(inside(part, 1), ',');
        const directionAt = (at: number) => ports.findLast((port, other) => other <= at && port.length > 1)?.[0].text;
        const driven = ports.filter((_, at) => directionAt(at) !== 'input');
        found.outputs.set(part[0]?.text, new Set(driven.map((port) => port.at(-1)?.text ?? '')));
      }
    } else if (/^(import|typedef|parameter|localparam)$/.test(text)) {
      found.shared.push(
        ...splice(tokens[index], text === 'parameter' ? 'localparam' : text, tokens.slice(index + 1, end)),
      );
    } else if (/^(clocking|task|function)$/.test(text)) end = seek(tokens, index, `end${text}`) + 1;
    else if (/^(assign|always\w*|initial)$/.test(text)) {
      end = parseStatement(tokens, index + 1).end;
      found.behaviour.push(...tokens.slice(index, end));
    } else found.signals.push(...readSignals(tokens.slice(index, end - 1)));
    index = end;
  }
  return found;
}

const joined = (origin: Token, parts: Token[][], separator: string): Token[] =>
  splice(origin, ...parts.flatMap((part) => [separator, part]).slice(1));

/** `rest` is the instance's name and connections. */
function instantiate({ signals, ports, behaviour }: Interface, rest: Token[]): Token[] {
  const [name] = rest;
  if (rest[1]?.text !== '(') {
    const message = 'cpucheck cannot read an array of interfaces, or one whose parameters are set';
    return [errorToken(name.at, message, "use single instances, and change the parameters' defaults")];
  }
  const own = (signal: string): string => `\\${name.text}.${signal}`;
  const connections = split(inside(rest, 1), ',').flatMap((part, position): Token[] => {
    const assign = (port: string, value: string | Token[]): Token[] =>
      splice(name, `assign ${own(port)} =`, value, ';');
    if (part[0]?.text === '.*') return ports.flatMap((port) => assign(port, port));
    if (part[0]?.text === '.') return assign(part[1]?.text, part.length > 2 ? inside(part, 2) : part.slice(1));
    return part.length > 0 ? assign(ports[position], part) : [];
  });
  return [
    ...signals.flatMap((signal) => splice(name, signal.type, own(signal.name), signal.dimensions, ';')),
    ...connections,
    ...behaviour.map((token) =>
      signals.some((signal) => signal.name === token.text) ? { ...token, text: own(token.text) } : token,
    ),
  ];
}

/** What the interfaces declare comes before `module`. */
export function toSignals(tokens: Token[], interfaces: Map<string, Interface>): Token[] {
  const bundles = new Map<string, Interface>();
  const declared: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const bundle = tokens[index - 1]?.text === '.' ? undefined : interfaces.get(tokens[index].text);
    const hasModport = tokens[index + 1]?.text === '.';
    const name = tokens[index + (hasModport ? 3 : 1)];
    if (!bundle || (name?.kind !== 'name' && name?.text !== '#')) {
      declared.push(tokens[index]);
      continue;
    }
    const end = seek(tokens, index, ',', ')', ';');
    if (/^[(,]$/.test(tokens[index - 1].text)) {
      const outputs = hasModport ? bundle.outputs.get(tokens[index + 2].text) : undefined;
      // Without a modport, the lowering lets each value flow from the side that drives it.
      const ports = bundle.signals.map((signal) =>
        splice(
          name,
          (outputs?.has(signal.name) ?? !bundle.ports.includes(signal.name)) ? 'output' : 'input',
          signal.type,
          `\\${name.text}.${signal.name}`,
          signal.dimensions,
        ),
      );
      declared.push(...joined(name, ports, ','));
      bundles.set(name.text, bundle);
      index = end - 1;
    } else {
      const stop = seek(tokens, index, ';');
      for (const rest of split(tokens.slice(index + 1, stop), ',').filter((part) => part.length > 0)) {
        declared.push(...instantiate(bundle, rest));
        bundles.set(rest[0].text, bundle);
      }
      index = stop;
    }
  }
  if (bundles.size === 0) return tokens;
  return [...[...new Set(bundles.values())].flatMap(({ shared }) => shared), ...connect(declared, bundles)];
}

/** Renames each `bus.data`, and passes all of a bus's signals where the bus is passed. */
function connect(tokens: Token[], bundles: Map<string, Interface>): Token[] {
  const output: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const [token, next, member] = [tokens[index], tokens[index + 1], tokens[index + 2]];
    const bundle = bundles.get(token.text);
    const isPort = tokens[index - 1]?.text === '.';
    const signal = next?.text === '.' && bundle?.signals.find(({ name }) => name === member?.text);
    if (signal && !isPort) output.push({ ...token, text: `\\${token.text}.${signal.name}` });
    else if (!bundle || !/^[.,)]$/.test(next?.text)) output.push(token);
    else {
      const isNamed = tokens[index - 1].text === '(' && tokens[index - 3]?.text === '.';
      const port = isPort ? token : isNamed ? tokens[index - 2] : undefined;
      output.length -= isPort ? 1 : isNamed ? 3 : 0;
      const each = bundle.signals.map(({ name }) =>
        splice(token, port ? `. \\${port.text}.${name} ( \\${token.text}.${name} )` : `\\${token.text}.${name}`),
      );
      output.push(...joined(token, each, ','));
      index += (next.text === '.' ? 2 : 0) + (isNamed ? 1 : 0);
    }
    if (signal && !isPort) index += 2;
  }
  return output;
}
