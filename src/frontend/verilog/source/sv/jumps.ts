/** `return`, `break`, `continue` and `disable`, which Yosys lacks. Each sets a flag that the later statements test. */
import { Edits } from '../edits.js';
import { outlineModule } from '../outline.js';
import type { Statement } from '../statements.js';
import { seek, splice, type Token } from '../tokens.js';
import { declaredName } from './units.js';

/** For each way to leave, such as `break` or a block's name, the flag that says so. */
type Exits = Map<string, string>;

const DECLARATION = /^(input|output|inout|logic|reg|integer|localparam|parameter)$/;

class Jumps {
  readonly edits: Edits;
  private count = 0;
  result: Token | undefined;

  constructor(private readonly tokens: Token[]) {
    this.edits = new Edits(tokens);
  }

  /** Rewrites `statement`, and gives the flags that it may set. `last` are the exits that nothing here runs before. */
  visit(statement: Statement, exits: Exits, last: string[]): string[] {
    const { tokens, edits } = this;
    const { kind, head, start, children } = statement;
    if (kind === 'simple') {
      const exit = head[0]?.text === 'disable' ? `disable ${head[1]?.text}` : head[0]?.text;
      const flag = exits.get(exit);
      if (!flag) return [];
      const value =
        exit === 'return' && head.length > 1 && this.result
          ? splice(head[0], this.result.text, '=', head.slice(1), ';')
          : [];
      edits.replaceStatement(statement, 'begin', value, last.includes(flag) ? '' : `${flag} = 1 ;`, 'end');
      return last.includes(flag) ? [] : [flag];
    }
    if (kind === 'loop') {
      return this.leaving('break', [statement], exits, (inner) => {
        const flags = this.leaving('continue', children, inner, (within, flag) =>
          this.visit(children[0], within, [flag]),
        );
        this.guard(children[0], flags);
        return flags;
      });
    }
    if (kind !== 'block') return children.flatMap((child) => this.visit(child, exits, last));
    return this.sequence(
      children,
      tokens[start + 1]?.text === ':' ? `disable ${tokens[start + 2]?.text}` : '',
      exits,
      last,
    );
  }

  /** Statements in a row, which `exit` leaves. */
  sequence(all: Statement[], exit: string, exits: Exits, last: string[]): string[] {
    const statements = all.filter(({ head, kind }) => kind !== 'simple' || !DECLARATION.test(head[0]?.text));
    return this.leaving(exit, statements, exits, (inner, flag) => {
      const flags: string[] = [];
      for (const statement of statements) {
        const set = this.visit(statement, inner, statement === statements.at(-1) ? [...last, flag] : []);
        this.guard(statement, flags);
        flags.push(...set);
      }
      return flags;
    });
  }

  /** Declares the flag of `exit` around `statements`, if `work` finds that they set it. */
  private leaving(
    exit: string,
    statements: Statement[],
    exits: Exits,
    work: (exits: Exits, flag: string) => string[],
  ): string[] {
    const flag = `left$${this.count++}`;
    const flags = work(exit ? new Map(exits).set(exit, flag) : exits, flag);
    if (!flags.includes(flag)) return flags;
    this.edits.insertBefore(this.tokens[statements[0].start], `begin : ${flag}$block reg ${flag} ; ${flag} = 0 ;`);
    this.edits.insertAfter(this.tokens[Math.min(statements[statements.length - 1].end, this.tokens.length) - 1], 'end');
    return flags.filter((other) => other !== flag);
  }

  private guard({ start, end }: Statement, flags: string[]): void {
    if (flags.length === 0 || end > this.tokens.length) return;
    this.edits.insertBefore(this.tokens[start], `begin if ( ! ( ${[...new Set(flags)].join(' | ')} ) )`);
    this.edits.insertAfter(this.tokens[end - 1], 'end');
  }
}

export function toFlags(tokens: Token[], isSystemVerilog: boolean): Token[] {
  const jump = isSystemVerilog ? /^(return|break|continue|disable)$/ : /^disable$/;
  if (!tokens.some(({ text }) => jump.test(text))) return tokens;
  const jumps = new Jumps(tokens);
  for (const { kind, keyword, body } of outlineModule(tokens).blocks) {
    const start = tokens.indexOf(keyword);
    jumps.result = kind === 'routine' ? declaredName(tokens.slice(start, seek(tokens, start, '(', ';'))) : undefined;
    if (kind === 'routine')
      jumps.sequence(body.children, isSystemVerilog ? 'return' : `disable ${jumps.result?.text}`, new Map(), []);
    else jumps.visit(body, new Map(), []);
  }
  return jumps.edits.edited();
}
