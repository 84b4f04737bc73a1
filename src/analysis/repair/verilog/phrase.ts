import type { Expression, Module } from './module.js';
import { attempt, type Node, nodesOf } from './syntax.js';
import { spell, type Word } from './text.js';

/** Other text for some words of a phrase. `to` is past the last, and equals `from` for an insertion. */
export interface Rewrite {
  from: number;
  to: number;
  text: string;
  cost: number;
}

/** An expression with its tree, and the trees that edits make of it. */
export class Phrase implements Expression {
  target?: string;
  readonly root?: Node;
  readonly nodes: Node[];
  private readonly tokens: string[] = [];
  /** For each word, the index of its first token; and then the number of tokens. */
  private readonly starts: number[] = [0];

  constructor(
    readonly module: Module,
    readonly words: Word[],
  ) {
    this.root = attempt(() => {
      for (const { text } of words) this.starts.push(this.tokens.push(...module.text.lex(text)));
      return module.parser.parse(this.tokens);
    });
    this.nodes = this.root ? nodesOf(this.root).filter((node) => this.isWhole(node)) : [];
  }

  isWhole({ from, to }: Node): boolean {
    return this.starts.includes(from) && this.starts.includes(to);
  }

  /** The indices of a node's first word and of the one after its last. Inside a macro, those of the macro. */
  rangeOf({ from, to }: Pick<Node, 'from' | 'to'>): { from: number; to: number } {
    return {
      from: this.starts.findLastIndex((start) => start <= from),
      to: this.starts.findIndex((start) => start >= to),
    };
  }

  wordsOf(node: Pick<Node, 'from' | 'to'>): Word[] {
    const { from, to } = this.rangeOf(node);
    return this.words.slice(from, to);
  }

  spell(node: Pick<Node, 'from' | 'to'>): string {
    return spell(this.wordsOf(node));
  }

  rewrite(node: Pick<Node, 'from' | 'to'>, text: string, cost: number): Rewrite {
    const { from, to } = this.rangeOf(node);
    return { from, to, text, cost };
  }

  after({ from, to, text }: Rewrite): Node {
    const { tokens, starts, module } = this;
    return module.parser.parse([
      ...tokens.slice(0, starts[from]),
      ...module.text.lex(text),
      ...tokens.slice(starts[to]),
    ]);
  }

  /** The tree if every use of a macro or parameter stood for other text. */
  redefining(name: string, text: string): Node {
    const { module, words } = this;
    return module.parser.parse(words.flatMap((word) => module.text.lex(word.text === name ? text : word.text)));
  }
}
