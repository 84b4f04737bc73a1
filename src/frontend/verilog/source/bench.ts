/** Some designs are wired up in a module that makes its own clock and reset. */
import { isEmpty } from '../vendor/supply.js';
import { revised } from './edits.js';
import type { SourceModule } from './folder.js';
import { type Block, declarationOf, hasDirection, type Instance, isDeclaredAs, type Outline } from './outline.js';
import { type Assignment, assignmentsIn, descendants, targetsIn } from './statements.js';
import { copied, seek, separated, splice, type Token } from './tokens.js';

/** The blocks that wait for time to pass. */
function stimuliOf({ tokens, blocks }: Outline): Block[] {
  return blocks.filter(
    ({ kind, body }) =>
      (kind === 'initial' || (kind !== 'routine' && tokens[body.start]?.text !== '@')) &&
      descendants(body).some((statement) => statement.kind === 'timed' || isDelayed(statement.head)),
  );
}

function isDelayed(head: Token[]): boolean {
  return head[seek(head, 0, '=', '<=') + 1]?.text === '#';
}

function assignedBy(blocks: Block[]): string[] {
  return targetsIn(...blocks.map(({ body }) => body));
}

export function isDriven(module: Outline): boolean {
  return module.ports.some((port) => !hasDirection(module, port, 'output'));
}

/** The variables that go up and down for ever, as in `always #5 clk = ~clk`. */
function oscillatorsOf(module: Outline): string[] {
  const { tokens } = module;
  const endless = stimuliOf(module).flatMap(({ kind, body }) =>
    kind === 'initial' ? descendants(body).filter(({ start }) => tokens[start]?.text === 'forever') : [body],
  );
  return endless
    .filter((statement) => descendants(statement).every(({ start }) => tokens[start]?.text !== '@'))
    .flatMap(assignmentsIn)
    .filter(
      ({ left, right }) =>
        left.length === 1 && (right.at(-1)?.text === left[0].text || right.every(({ kind }) => kind !== 'name')),
    )
    .map(({ left }) => left[0].text);
}

/** In a module with no inputs, the clocks and resets that nothing assigns: a testbench sets them by hierarchical names. */
function leftToTestbench(module: SourceModule): string[] {
  if (isDriven(module)) return [];
  const assigned = assignedBy(module.blocks.filter(({ kind }) => kind !== 'initial'));
  return module.declarations
    .filter((each) => isDeclaredAs(each, 'reg') && each.range.length === 0 && !assigned.includes(each.name.text))
    .map(({ name }) => name.text)
    .filter((name) => /cl(oc)?k|re?se?t/i.test(name));
}

/** The numbers that `stimuli` give a wide variable which nothing else assigns. */
function constantsOf(module: Outline, stimuli: Block[]): Assignment[] {
  const all = assignedBy(module.blocks);
  return stimuli
    .flatMap(({ body }) => assignmentsIn(body))
    .filter(({ left: [name, ...rest], right }) => {
      const isWide = rest.length === 0 && declarationOf(module, name.text)?.range.length;
      return (
        isWide && right.every(({ kind }) => kind === 'number') && all.filter((text) => text === name.text).length === 1
      );
    });
}

/** Whether it plays a script to the modules in it. */
export function isTestbench(module: Outline): boolean {
  const driven = module.instances.length > 0 ? assignedBy(stimuliOf(module)) : [];
  return module.instances.some(({ connections }) => connections.some(({ value }) => driven.includes(value[0]?.text)));
}

/**
 * The module without its blocks that wait for time to pass, and without the instances that only make a clock. What those
 * drive become its inputs. `define` gives an instance's module.
 */
export function withStimulusAsPorts(
  module: SourceModule,
  define: (instance: Instance) => SourceModule | undefined,
): SourceModule {
  const { tokens, blocks, declarations, headerEnd, instances, ports } = module;
  const generators = instances.filter((instance) => {
    const child = define(instance);
    if (!child || isEmpty(child)) return /_[hl]fosc$|^osc[a-z]?$/i.test(instance.type.text);
    return !isDriven(child) && child.instances.length === 0 && oscillatorsOf(child).length > 0;
  });
  const stimuli = isDriven(module) && oscillatorsOf(module).length === 0 ? [] : stimuliOf(module);
  const constants = constantsOf(module, stimuli);
  const driven = new Set([...assignedBy(stimuli), ...leftToTestbench(module)]);
  for (const { left } of constants) driven.delete(left[0].text);
  const variables = declarations.filter(
    (each) => driven.has(each.name.text) && each.dimensions.length === 0 && isDeclaredAs(each, 'reg', 'logic'),
  );
  const nets = generators.flatMap(({ connections }) =>
    connections.flatMap(({ value }) => (value.length === 1 && value[0].kind === 'name' ? value : [])),
  );
  const inputs = [...variables, ...nets.map((name) => ({ name, range: [] }))];
  if (inputs.length === 0) return module;
  const isInput = (token: Token | undefined): boolean => inputs.some(({ name }) => name.text === token?.text);
  return revised(module, (_, edits) => {
    for (const { body } of blocks.filter(({ kind }) => kind === 'initial')) {
      for (const { targets, statement } of assignmentsIn(body))
        if (isInput(targets[0])) edits.replaceStatement(statement, 'begin end');
    }
    for (const { left, right } of constants)
      edits.insertBefore(tokens[tokens.length - 1], 'initial', copied(left), '=', copied(right), ';');
    for (const { keyword, body } of stimuli) edits.replace(tokens.slice(tokens.indexOf(keyword), body.end));
    for (const start of generators.map(({ type }) => tokens.indexOf(type)))
      edits.replace(tokens.slice(start, seek(tokens, start, ';') + 1));
    for (const [start, { text }] of tokens.entries()) {
      if (text === 'defparam' && generators.some(({ name }) => name.text === tokens[start + 1].text))
        edits.replace(tokens.slice(start, seek(tokens, start, ';') + 1));
    }
    const header = tokens.slice(2, headerEnd);
    for (const name of [...header, ...declarations.map((each) => each.name)].filter(isInput))
      edits.replace([name], `${name.text}$stimulus`);
    const declared = inputs.map(({ name, range }) => splice(name, 'input', copied([...range, name])));
    const isListed = ports.length === 0 || header.some(({ text }) => /put$|^inout$/.test(text));
    const added = separated(isListed ? declared : inputs.map(({ name }) => copied([name])));
    const [close, semicolon] = tokens.slice(headerEnd - 1);
    const hasList = close.text === ')' && (ports.length > 0 || tokens[headerEnd - 2].text === '(');
    if (hasList) edits.insertBefore(close, ports.length > 0 ? ',' : '', added);
    else edits.insertBefore(semicolon, '(', added, ')');
    if (!isListed) edits.insertAfter(semicolon, separated(declared, ';'), ';');
  });
}
