/** Some designs are wired up in a module that has no ports, and that makes its own clock and reset. */
import { Edits } from './edits.js';
import type { SourceModule } from './folder.js';
import { isDeclaredAs, outlineModule } from './outline.js';
import { assignmentsIn, descendants } from './statements.js';
import { separated, splice } from './tokens.js';

/** The module without its blocks that wait for time to pass. What those assign become its inputs. */
export function withStimulusAsPorts(module: SourceModule): SourceModule {
  const { tokens, blocks, declarations, headerEnd } = module;
  const stimuli = blocks.filter(
    ({ kind, body }) =>
      (kind === 'initial' || tokens[body.start]?.text !== '@') &&
      descendants(body).some((statement) => statement.kind === 'timed'),
  );
  const driven = new Set(
    stimuli.flatMap(({ body }) => assignmentsIn(body)).flatMap(({ targets }) => targets.map(({ text }) => text)),
  );
  const inputs = declarations.filter(
    (each) => driven.has(each.name.text) && each.dimensions.length === 0 && isDeclaredAs(each, 'reg', 'logic'),
  );
  if (inputs.length === 0) return module;
  const edits = new Edits(tokens);
  for (const { body } of blocks.filter(({ kind }) => kind === 'initial')) {
    for (const { targets, statement } of assignmentsIn(body)) {
      if (inputs.some(({ name }) => name.text === targets[0]?.text)) edits.replaceStatement(statement, 'begin end');
    }
  }
  for (const { keyword, body } of stimuli) edits.replace(tokens.slice(tokens.indexOf(keyword), body.end));
  for (const { name } of inputs) edits.replace([name], `${name.text}$stimulus`);
  const ports = inputs.map(({ name, range }) =>
    splice(
      name,
      'input',
      [...range, name].map((token) => ({ ...token })),
    ),
  );
  const open = tokens[headerEnd - 1].text === ')' && tokens[headerEnd - 2].text === '(' ? headerEnd - 2 : headerEnd;
  edits.replace(tokens.slice(open, headerEnd + 1), '(', separated(ports), ') ;');
  return { ...module, ...outlineModule(edits.edited()) };
}
