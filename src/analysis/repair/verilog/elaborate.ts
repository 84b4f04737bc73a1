/** What an edited expression means in one instance of its module, by Verilog's rules of width and sign. */
import {
  and,
  any,
  binary,
  concat,
  constant,
  eq,
  mux,
  ne,
  not,
  or,
  parity,
  read,
  repeat,
  resize,
  shift,
  slice,
  sub,
  variable,
} from '../../../core/model/build.js';
import type { Model } from '../../../core/model/model.js';
import type { BinaryOp, Term } from '../../../core/model/term.js';
import { declarationOf, isDeclaredAs, type Outline } from '../../../frontend/verilog/source/outline.js';
import { split, type Token } from '../../../frontend/verilog/source/tokens.js';
import { readLiteral } from './numbers.js';
import { type Node, type Parser, UNSUPPORTED } from './syntax.js';

/** Stands for every `x` of an edited expression. */
export const UNKNOWN = variable(' x', 32);
const MAX_WIDTH = 1024;

interface Type {
  width: number;
  signed: boolean;
}

export interface Named extends Type {
  /** Absent for an array. */
  term?: Term;
  /** The declared index of its lowest bit. */
  low: number;
}

const ARITHMETIC: Record<string, [unsigned: BinaryOp, signed?: BinaryOp]> = {
  '+': ['add'],
  '-': ['sub'],
  '*': ['mul'],
  '/': ['udiv', 'sdiv'],
  '%': ['urem', 'srem'],
  '&': ['and'],
  '|': ['or'],
  '^': ['xor'],
  '~^': ['xor'],
  '^~': ['xor'],
};
const SHIFTS = new Set(['<<', '>>', '<<<', '>>>']);
const FLAG: Type = { width: 1, signed: false };

function common(a: Type, b: Type): Type {
  return { width: Math.max(a.width, b.width), signed: a.signed && b.signed };
}

export class Instance {
  private readonly names = new Map<string, Named | undefined>();
  private readonly types = new Map<number, Type>();
  private readonly terms = new Map<string, Term>();

  constructor(
    private readonly model: Model,
    private readonly outline: Outline,
    private readonly parser: Parser,
    /** The path of instances, each followed by a dot. */
    readonly prefix: string,
    private readonly redeclared?: (name: string) => Named | undefined,
  ) {}

  /** The same instance, with some of its signals declared otherwise. */
  redeclaring(redeclared: (name: string) => Named | undefined): Instance {
    return new Instance(this.model, this.outline, this.parser, this.prefix, redeclared);
  }

  /** The value that a target of this width gets. */
  assigned(node: Node, width: number): Term {
    const type = this.typeOf(node);
    return resize(this.value(node, { ...type, width: Math.max(width, type.width) }), width);
  }

  own(node: Node): Term {
    return this.value(node, this.typeOf(node));
  }

  truth(node: Node): Term {
    return ne(this.own(node), 0);
  }

  /** The test of an arm of a `case`. */
  matches(selector: Node, labels: Node[]): Term {
    return any(labels.map((label) => this.comparison({ text: '==', args: [selector, label] })));
  }

  number(node: Node): number {
    const { op, value } = this.own(node);
    if (op !== 'const') throw UNSUPPORTED;
    return Number(value);
  }

  named(name: string): Named {
    if (!this.names.has(name)) this.names.set(name, undefined).set(name, this.redeclared?.(name) ?? this.lookUp(name));
    const named = this.names.get(name);
    if (!named) throw UNSUPPORTED;
    return named;
  }

  typeOf(node: Node): Type {
    const type = this.types.get(node.id) ?? this.inferType(node);
    if (type.width > MAX_WIDTH) throw UNSUPPORTED;
    this.types.set(node.id, type);
    return type;
  }

  private lookUp(name: string): Named | undefined {
    const { model, outline } = this;
    const parse = (tokens: Token[]): Node => this.parser.parse(tokens.map(({ text }) => text));
    const declaration = declarationOf(outline, name);
    const [high, low = 0] = declaration?.range.length
      ? split(declaration.range.slice(1, -1), ':').map((bound) => this.number(parse(bound)))
      : [];
    if (high < low) return undefined;
    const signed = outline.declarations.some(
      (each) => each.name.text === name && isDeclaredAs(each, 'signed', 'integer'),
    );
    if (declaration && isDeclaredAs(declaration, 'parameter', 'localparam')) {
      const node = parse(declaration.value);
      const type = high === undefined ? this.typeOf(node) : { width: high - low + 1, signed };
      return { ...type, low, term: this.assigned(node, type.width) };
    }
    const full = this.prefix + name;
    const width = (model.wires.get(full)?.value ?? model.registers.get(full) ?? model.inputs.get(full))?.width;
    const words = model.memories.get(full);
    return width ? { width, signed, low, term: variable(full, width) } : words && { width: words.width, signed, low };
  }

  private inferType(node: Node): Type {
    const { kind, text, args } = node;
    if (kind === 'name') return this.named(text);
    if (kind === 'number') return { width: readLiteral(text).size ?? 32, signed: readLiteral(text).signed };
    if (kind === 'group' || (kind === 'unary' && '+-~'.includes(text)) || SHIFTS.has(text)) return this.typeOf(args[0]);
    if (kind === 'cast') return { width: this.typeOf(args[0]).width, signed: text === '$signed' };
    if (kind === 'choice') return common(this.typeOf(args[1]), this.typeOf(args[2]));
    if (kind === 'binary' && text in ARITHMETIC) return common(this.typeOf(args[0]), this.typeOf(args[1]));
    if (kind === 'binary' || kind === 'unary') return FLAG;
    if (kind === 'repeat') return { width: this.number(args[0]) * this.typeOf(args[1]).width, signed: false };
    return { width: this.selfDetermined(node).width, signed: false };
  }

  private value(node: Node, type: Type): Term {
    const key = `${node.id} ${type.width} ${type.signed}`;
    const term = this.terms.get(key) ?? this.inContext(node, type);
    this.terms.set(key, term);
    return term;
  }

  private inContext(node: Node, type: Type): Term {
    const { kind, text, args } = node;
    const operand = (index: number): Term => this.value(args[index], type);
    if (kind === 'group' || (kind === 'unary' && text === '+')) return operand(0);
    if (kind === 'unary' && text === '~') return not(operand(0));
    if (kind === 'unary' && text === '-') return sub(constant(type.width, 0), operand(0));
    if (kind === 'choice') return mux(this.truth(args[0]), operand(1), operand(2));
    if (SHIFTS.has(text)) {
      const op = text[0] === '<' ? 'shl' : text === '>>>' && type.signed ? 'ashr' : 'lshr';
      return shift(op, operand(0), this.own(args[1]));
    }
    if (kind !== 'binary' || !(text in ARITHMETIC)) return resize(this.selfDetermined(node), type.width, type.signed);
    const [unsigned, signed = unsigned] = ARITHMETIC[text];
    const result = binary(type.signed ? signed : unsigned, operand(0), operand(1));
    return text.includes('~') ? not(result) : result;
  }

  private selfDetermined(node: Node): Term {
    const { kind, text, args } = node;
    if (kind === 'name') return this.named(text).term ?? this.refuse();
    if (kind === 'number') {
      const { width } = this.typeOf(node);
      const { value } = readLiteral(text);
      return value === undefined ? resize(UNKNOWN, width, true) : constant(width, value);
    }
    if (kind === 'cast') return this.own(args[0]);
    if (kind === 'concat') return concat(...args.map((arg) => this.own(arg)));
    if (kind === 'repeat')
      return this.typeOf(node).width > 0 ? repeat(this.own(args[1]), this.number(args[0])) : this.refuse();
    if (kind === 'select') return this.selection(node);
    if (kind === 'binary') return this.comparison(node);
    const operand = this.own(args[0]);
    const reduced = text.endsWith('&') ? eq(operand, -1) : text.endsWith('^') ? parity(operand) : ne(operand, 0);
    return /^[!~]/.test(text) ? not(reduced) : reduced;
  }

  private comparison({ text, args }: Pick<Node, 'text' | 'args'>): Term {
    if (text === '&&' || text === '||') return (text === '&&' ? and : or)(this.truth(args[0]), this.truth(args[1]));
    const type = common(this.typeOf(args[0]), this.typeOf(args[1]));
    const [a, b] = args.map((arg) => this.value(arg, type));
    if (/^[=!]/.test(text)) return text[0] === '=' ? eq(a, b) : ne(a, b);
    const op = type.signed ? 'slt' : 'ult';
    const less = text === '<' || text === '>=' ? binary(op, a, b) : binary(op, b, a);
    return text.endsWith('=') ? not(less) : less;
  }

  private selection({ text, args: [base, first, second] }: Node): Term {
    const name = this.prefix + base.text;
    const array = base.kind === 'name' ? this.model.memories.get(name) : undefined;
    if (array) return read(name, resize(this.own(first), array.addressWidth), array.width);
    const whole = this.own(base);
    const offset = base.kind === 'name' ? this.named(base.text).low : 0;
    if (text === ':') return slice(whole, this.number(first) - offset, this.number(second) - offset);
    const width = second ? this.number(second) : 1;
    const low = sub(this.assigned(first, 32), offset + (text === '-:' ? width - 1 : 0));
    if (low.op === 'const') return slice(whole, Number(low.value) + width - 1, Number(low.value));
    return slice(shift('lshr', whole, low), width - 1, 0);
  }

  private refuse(): never {
    throw UNSUPPORTED;
  }
}
