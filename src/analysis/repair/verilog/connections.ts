/** Ports that are left open, outputs on the wrong wires, and wires that nothing drives. */
import { resize, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Span } from '../../../core/result/finding.js';
import type { Hierarchy } from '../../../frontend/verilog/source/hierarchy.js';
import { declarationOf, isDeclaredAs } from '../../../frontend/verilog/source/outline.js';
import type { Change, Statement, TextEdit } from '../../locate/statement.js';
import { type Instance, UNKNOWN } from './elaborate.js';
import { likeness, type Module, misnaming, type Name } from './module.js';
import { namesLike } from './others.js';
import { attempt } from './syntax.js';
import { replacing, type Word } from './text.js';

interface Port {
  /** With its instance, as in `alu.a`. */
  path: string;
  name: string;
  width: number;
  isInput: boolean;
  /** What it is connected to. */
  words: Word[];
  at: Span;
  connect(text: string): TextEdit;
}

/** So many of the likeliest signals count as small changes. */
const LIKELIEST = 4;

/** The ports of each instance in the module. */
function portsOf({ outline, text, sites, instances }: Module, { modules }: Hierarchy): Port[][] {
  return outline.instances.map(({ type, name: instance, connections }) => {
    const child = modules.get(type.text);
    const [first] = text.wordsOf([connections[0]?.port ?? []].flat());
    return (child?.ports ?? []).flatMap((name, index): Port[] => {
      const path = `${instance.text}.${name}`;
      const key = instances[0].prefix + path;
      const { wires, registers } = sites.cpu.model;
      const width = (wires.get(key)?.value ?? registers.get(key))?.width;
      const { port, value = [] } =
        (first ? connections.find((each) => each.port?.text === name) : connections[index]) ?? {};
      const [words, [label]] = [text.wordsOf(value), text.wordsOf([port ?? instance])];
      if (!width || !label || (words.length === 0 && (!first || value.length > 0))) return [];
      const connect = (signal: string): TextEdit => {
        if (words.length > 0) return replacing(words, signal);
        const word = port ? label : first;
        const start = port ? word.end + text.between(word.file, word.end, Infinity).indexOf('(') + 1 : word.start;
        return { file: word.file, start, end: start, text: port ? signal : `${name}(${signal}), .` };
      };
      const isInput = !!child?.declarations.some((each) => each.name.text === name && isDeclaredAs(each, 'input'));
      return [{ path, name, width, isInput, words, at: text.spanOf(words[0] ?? label), connect }];
    });
  });
}

function changeOf(
  { instances }: Module,
  cost: number,
  drives: (instance: Instance) => [name: string, value: Term][],
  describe: Change['describe'],
): Change {
  const valuesIn = (instance: Instance) =>
    drives(instance).map(([name, term]) => [instance.prefix + name, term] as const);
  return { cost, values: () => attempt(() => new Map(instances.flatMap(valuesIn))), describe };
}

function connecting(...pairs: [Port, string][]): Change['describe'] {
  return () => ({
    at: pairs[0][0].at,
    words: pairs.map(([{ path }, signal]) => `connect ${path} to ${signal}`).join(', and '),
    spellings: [pairs.map(([port, signal]) => port.connect(signal))],
  });
}

function keysOf({ instances }: Module, name: string): string[] {
  return instances.map(({ prefix }) => prefix + name);
}

function openInput(module: Module, port: Port): Statement {
  const changes = (): Change[] =>
    [...namesLike(module, port.width, [port.name]), ['0', 0.8] as const, ['1', 0.8] as const].map(([signal, cost]) =>
      changeOf(
        module,
        1 + cost,
        (instance) => [[port.path, instance.assigned(module.parse(signal), port.width)]],
        connecting([port, signal]),
      ),
    );
  return {
    at: port.at,
    sites: keysOf(module, port.path),
    changes: (size) => (size === 1 ? changes().slice(0, LIKELIEST) : size === 2 ? changes().slice(LIKELIEST) : []),
  };
}

/** The signal that an output drives, if it is a whole one. */
function signalOf({ signals }: Module, { words }: Port): Name | undefined {
  return words.length === 1 ? signals.get(words[0].text) : undefined;
}

function driving({ prefix }: Instance, { path, width }: Port, signal: Name): [string, Term] {
  return [signal.text, resize(variable(prefix + path, width), signal.width)];
}

function exchangedOutputs(module: Module, outputs: Port[]): Statement[] {
  return outputs.flatMap((port, index): Statement[] => {
    const own = signalOf(module, port);
    if (!own) return [];
    const exchange = (other: Port): Change[] => {
      const signal = other.width === port.width ? signalOf(module, other) : undefined;
      if (!signal || other === outputs[index]) return [];
      const drives = (instance: Instance) => [driving(instance, port, signal), driving(instance, other, own)];
      const cost = 2.1 + misnaming(port.name, own.text, signal.text) + misnaming(other.name, signal.text, own.text);
      return [changeOf(module, cost, drives, connecting([port, signal.text], [other, own.text]))];
    };
    const changes: Statement['changes'] = (size) => (size === 2 ? outputs.flatMap(exchange) : []);
    return [{ at: port.at, sites: keysOf(module, own.text), absent: true, changes }];
  });
}

/** An output may have been meant for the signal, or an assignment like that of a sibling. */
function undriven(module: Module, outputs: Port[], signal: Name, at: Span): Statement {
  const { text, outline } = module;
  // Only a block can assign a `reg`.
  const isVariable = outline.declarations.some((each) => each.name.text === signal.text && isDeclaredAs(each, 'reg'));
  const connections = (): Change[] =>
    outputs
      .filter(({ width }) => width === signal.width)
      .map((port) => {
        const old = signalOf(module, port);
        const lost = (): [string, Term][] => (old ? [[old.text, resize(UNKNOWN, old.width, true)]] : []);
        const cost = 1.6 - likeness(port.name, signal.text) / 2 + (old && !old.unused ? 0.5 : 0);
        return changeOf(
          module,
          cost,
          (each) => [driving(each, port, signal), ...lost()],
          connecting([port, signal.text]),
        );
      });
  const assignments = (): Change[] => {
    const [end] = text.wordsOf(outline.tokens.slice(-1));
    const borrowed = module.analogies(signal.text).map((value) => [value, 0] as const);
    return (end ? [...borrowed, ...namesLike(module, signal.width, [signal.text])] : []).map(([value, cost]) => {
      const statement = `assign ${signal.text} = ${value};`;
      const edit = { ...end, end: end.start, text: `  ${statement}\n` };
      return changeOf(
        module,
        2.2 + cost,
        (instance) => [[signal.text, instance.assigned(module.parse(value), signal.width)]],
        () => ({ at, words: `add "${statement}"`, spellings: [[edit]] }),
      );
    });
  };
  return {
    at,
    sites: keysOf(module, signal.text),
    changes: (size) => (isVariable ? [] : size === 1 ? connections() : size === 2 ? assignments() : []),
  };
}

export function connectionStatements(module: Module, hierarchy: Hierarchy): Statement[] {
  const { outline, text } = module;
  const groups = portsOf(module, hierarchy);
  const outputs = groups.map((ports) => ports.filter(({ isInput }) => !isInput));
  const loose = [...module.signals.values()].flatMap((signal) => {
    const token = declarationOf(outline, signal.text)?.name ?? outline.tokens.find((each) => each.text === signal.text);
    const [word] = text.wordsOf(token ? [token] : []);
    return word && signal.undriven ? undriven(module, outputs.flat(), signal, text.spanOf(word)) : [];
  });
  const open = groups
    .flat()
    .flatMap((port) => (port.isInput && port.words.length === 0 ? openInput(module, port) : []));
  return [
    ...[...open, ...loose].map((statement) => ({ ...statement, isOdd: true })),
    ...outputs.flatMap((ports) => exchangedOutputs(module, ports)),
  ];
}
