import { reject, type Snippet } from '../input/diagnostic.js';
import type { Expression } from './syntax.js';
import { parseLiteral, type Token, tokenize } from './tokens.js';

/** A chain such as `a | b | c` counts one level for each operator. */
const MAX_EXPRESSION_DEPTH = 400;

/** Verilog's precedence, loosest first. */
const LEVELS = ['||', '&&', '|', '^ ~^ ^~', '&', '== != === !==', '< <= > >=', '<< >> <<< >>>', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(' ').map((symbol) => [symbol, rank] as const)));
const UNARY = new Set(['!', '~', '-', '+', '&', '|', '^', '~&', '~|', '~^']);

/** Parses expressions, and lends its tokens to the statement languages built around them. */
export class Parser {
  private readonly tokens: Token[];
  private cursor = 0;
  private depth = 0;

  constructor(source: Snippet) {
    this.tokens = tokenize(source);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.cursor + ahead, this.tokens.length - 1)];
  }

  take(): Token {
    const token = this.peek();
    this.cursor++;
    return token;
  }

  accept(text: string): boolean {
    const found = this.peek().text === text;
    if (found) this.cursor++;
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail(`"${text}"`);
  }

  /** Rejects the next token, saying what was `wanted` instead. */
  fail(wanted: string): never {
    const { kind, text, at } = this.peek();
    return reject(
      at,
      `expected ${wanted}, but found ${kind === 'end' ? 'the end' : `"${text}"`}`,
      `write ${wanted} here`,
    );
  }

  /** Runs `parse` one level deeper, within the limit on nesting. */
  nested<T>(parse: () => T): T {
    const depth = this.depth;
    this.deepen();
    const result = parse();
    this.depth = depth;
    return result;
  }

  expression(): Expression {
    return this.nested(() => {
      const condition = this.binary(0);
      const { at } = this.peek();
      if (!this.accept('?')) return condition;
      const whenTrue = this.expression();
      this.expect(':');
      return { kind: 'choice', at, condition, whenTrue, whenFalse: this.expression() };
    });
  }

  /** A name, number, call or bracket with its selections: what may stand left of an assignment. */
  primary(): Expression {
    let base = this.atom();
    for (let { at } = base; this.accept('['); this.expect(']')) {
      this.deepen();
      const first = this.expression();
      if (this.accept(':')) base = { kind: 'range', at, base, high: first, low: this.expression() };
      else if (this.accept('+:')) base = { kind: 'part', at, base, start: first, width: this.expression() };
      else base = { kind: 'index', at, base, index: first };
    }
    return base;
  }

  private deepen(): void {
    if (++this.depth <= MAX_EXPRESSION_DEPTH) return;
    reject(
      this.peek().at,
      `nested more than ${MAX_EXPRESSION_DEPTH} deep`,
      'give some of its parts names of their own',
    );
  }

  private binary(lowest: number): Expression {
    let left = this.unary();
    for (;;) {
      const { text: operator, at } = this.peek();
      const rank = PRECEDENCE.get(operator);
      if (rank === undefined || rank < lowest) return left;
      this.take();
      this.deepen();
      left = { kind: 'binary', at, operator, left, right: this.nested(() => this.binary(rank + 1)) };
    }
  }

  private unary(): Expression {
    const { text: operator, at } = this.peek();
    if (!UNARY.has(operator)) return this.primary();
    this.take();
    return { kind: 'unary', at, operator, operand: this.nested(() => this.unary()) };
  }

  private list(first: Expression, close: string): Expression[] {
    const items = [first];
    while (this.accept(',')) items.push(this.expression());
    this.expect(close);
    return items;
  }

  private atom(): Expression {
    const { kind, text, at } = this.peek();
    if (kind === 'number') return { kind: 'literal', at, ...parseLiteral(this.take()) };
    if (kind === 'name') {
      this.take();
      if (!this.accept('(')) return { kind: 'name', at, name: text };
      return { kind: 'call', at, name: text, args: this.accept(')') ? [] : this.list(this.expression(), ')') };
    }
    if (this.accept('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    if (!this.accept('{')) this.fail('a name or a number');
    const first = this.expression();
    if (this.peek().text !== '{') return { kind: 'concat', at, parts: this.list(first, '}') };
    const part = this.atom();
    this.expect('}');
    return { kind: 'repeat', at, count: first, part };
  }
}

export function parseExpression(source: Snippet): Expression {
  const parser = new Parser(source);
  const expression = parser.expression();
  if (parser.peek().kind !== 'end') parser.fail('an operator');
  return expression;
}
