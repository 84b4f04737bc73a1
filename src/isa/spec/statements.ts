/** The statements in which a spec says what an instruction does. */
import { Parser } from '../../core/expression/parser.js';
import type { Expression } from '../../core/expression/syntax.js';
import type { Position, Snippet } from '../../core/input/diagnostic.js';

export type Statement = { at: Position } & (
  | { kind: 'let'; name: string; value: Expression }
  | { kind: 'assign'; target: Expression; value: Expression }
  | { kind: 'call'; name: string; args: Expression[] }
  | { kind: 'if'; condition: Expression; whenTrue: Statement[]; whenFalse: Statement[] }
  | { kind: 'for'; name: string; first: Expression; last: Expression; body: Statement[] }
);

export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

function newName(parser: Parser): string {
  return parser.peek().kind === 'name' ? parser.take().text : parser.fail('a name');
}

function expressionAfter(parser: Parser, symbol: string): Expression {
  parser.expect(symbol);
  return parser.expression();
}

/** Statements in braces, or a single one. `{HI, LO} = ...` also starts with a brace, but has a comma. */
function body(parser: Parser): Statement[] {
  if (parser.peek().text !== '{' || parser.peek(2).text === ',') return [statement(parser)];
  parser.take();
  const statements: Statement[] = [];
  while (!parser.accept('}')) statements.push(parser.peek().kind === 'end' ? parser.fail('"}"') : statement(parser));
  return statements;
}

function bareStatement(parser: Parser): Statement {
  const { at } = parser.peek();
  if (parser.accept('let')) return { kind: 'let', at, name: newName(parser), value: expressionAfter(parser, '=') };
  if (parser.accept('if')) {
    const condition = expressionAfter(parser, '(');
    parser.expect(')');
    return { kind: 'if', at, condition, whenTrue: body(parser), whenFalse: parser.accept('else') ? body(parser) : [] };
  }
  if (parser.accept('for')) {
    parser.expect('(');
    const [name, first, last] = [newName(parser), expressionAfter(parser, '='), expressionAfter(parser, 'to')];
    parser.expect(')');
    return { kind: 'for', at, name, first, last, body: body(parser) };
  }
  const target = parser.primary();
  return target.kind === 'call' ? target : { kind: 'assign', at, target, value: expressionAfter(parser, '=') };
}

function statement(parser: Parser): Statement {
  const parsed = parser.nested(() => bareStatement(parser));
  parser.accept(';');
  return parsed;
}

export function parseStatements(source: Snippet): Statement[] {
  const parser = new Parser(source);
  const statements: Statement[] = [];
  while (parser.peek().kind !== 'end') statements.push(statement(parser));
  return statements;
}
