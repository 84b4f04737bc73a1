/** What an interface declares. */
import { parseStatement } from '../statements.js';
import { afterGroup, inside, seek, spell, splice, split, type Token } from '../tokens.js';
import { dropChecks } from './trim.js';
import { declaredName, type Package, readPackage } from './units.js';

interface Signal {
  name: string;
  type: Token[];
  dimensions: Token[];
}

export interface Interface {
  /** Its imports, types, parameters and functions. It is named after the interface. */
  scope: Package;
  /** The values of its parameters as it declares them. `scope` has those of its first instance. */
  defaults: Map<string, Token[]>;
  signals: Signal[];
  /** Those that are no signals are interfaces themselves. */
  ports: string[];
  /** For each modport, the signals that it drives. */
  outputs: Map<string, Set<string>>;
  /** Its own assignments and blocks. */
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

function readModport(ports: Token[][]): Set<string> {
  const directionAt = (at: number) => ports.findLast((port, other) => other <= at && port.length > 1)?.[0].text;
  return new Set(ports.filter((_, at) => directionAt(at) !== 'input').map((port) => port.at(-1)?.text ?? ''));
}

/** Writes each name that the interface declares or imports as `interface::name`, so that it means the same in a module. */
function qualifier(scope: Package, packages: Package[]): (tokens: Token[]) => Token[] {
  const imported = packages.filter(({ name }) => scope.imports.some(({ from }) => from.text === name));
  const known = new Set(
    [scope, ...imported].flatMap(({ items }) => items.flatMap(({ names }) => names.map(({ text }) => text))),
  );
  return (tokens) =>
    tokens.flatMap((token, index) =>
      known.has(token.text) && !/^(\.|::)$/.test(tokens[index - 1]?.text)
        ? splice(token, scope.name, '::', [token])
        : token,
    );
}

const valuesOf = ({ items }: Package): Map<string, Token[]> =>
  new Map(
    items.flatMap(({ tokens, names }) =>
      tokens[0].text === 'localparam' && names.length === 1
        ? [[names[0].text, tokens.slice(seek(tokens, 0, '=') + 1, -1)]]
        : [],
    ),
  );

/** `overrides` are what stands in an instance's `#(...)`. */
function overridden(defaults: Map<string, Token[]>, overrides: Token[]): Map<string, Token[]> {
  const given = split(overrides, ',').filter((part) => part.length > 0);
  const named = given.map((part, position) =>
    part[0].text === '.'
      ? ([part[1]?.text, inside(part, 2)] as const)
      : ([[...defaults.keys()][position], part] as const),
  );
  return new Map([...defaults, ...named]);
}

/** The modules at an interface's other end cannot know which instance they get, so all must be alike. */
export function isAsRead({ scope, defaults }: Interface, overrides: Token[]): boolean {
  const read = valuesOf(scope);
  return [...overridden(defaults, overrides)].every(([name, value]) => spell(value) === spell(read.get(name) ?? []));
}

/** `others` are the names of all interfaces, and `overrides` those of this one's first instance. */
export function readInterface(source: Token[], packages: Package[], others: string[], overrides: Token[]): Interface {
  const tokens = dropChecks(source);
  const [shared, behaviour, declarations, header]: Token[][] = [[], [], [], []];
  const outputs = new Map<string, Set<string>>();
  for (let index = 2; index < tokens.length - 1; ) {
    const { text } = tokens[index];
    let end = seek(tokens, index, /^(task|function)$/.test(text) ? `end${text}` : ';') + 1;
    if (text === '#') {
      const parameters = split(inside(tokens, index + 1), ',').map((part) =>
        part.slice(Number(/^(parameter|localparam)$/.test(part[0]?.text))),
      );
      shared.push(...parameters.flatMap((part) => splice(tokens[index], 'parameter', part, ';')));
      end = afterGroup(tokens, index + 1);
    } else if (text === '(') header.push(...inside(tokens, index));
    else if (text === 'modport') {
      for (const part of split(tokens.slice(index + 1, end - 1), ','))
        outputs.set(part[0]?.text, readModport(split(inside(part, 1), ',')));
    } else if (/^(assign|always\w*|initial)$/.test(text)) {
      end = parseStatement(tokens, index + 1).end;
      behaviour.push(...tokens.slice(index, end));
    } else
      (/^(import|typedef|parameter|localparam|task|function)$/.test(text) ? shared : declarations).push(
        ...tokens.slice(index, end),
      );
    index = end;
  }
  const scope = readPackage(tokens[1]?.text ?? '', shared);
  const defaults = valuesOf(scope);
  for (const [name, value] of overridden(defaults, overrides)) {
    const item = scope.items.find(({ names }) => names[0]?.text === name);
    if (item && value.every(({ kind }) => kind !== 'name'))
      item.tokens = item.tokens.toSpliced(seek(item.tokens, 0, '=') + 1, defaults.get(name)?.length ?? 0, ...value);
  }
  const qualify = qualifier(scope, packages);
  const ports = readSignals(header);
  const signals = [
    ...ports.filter(({ type }) => !others.includes(type[0].text)),
    ...split(declarations, ';').flatMap(readSignals),
  ];
  return {
    scope,
    defaults,
    signals: signals.map(({ name, type, dimensions }) => ({
      name,
      type: qualify(type),
      dimensions: qualify(dimensions),
    })),
    ports: ports.map(({ name }) => name),
    outputs,
    behaviour: qualify(behaviour),
  };
}
