/** Macros, includes and conditionals. What a macro expands to stands where the macro was used. */
import { reject, rejectOverLimit } from '../../../core/input/diagnostic.js';
import { afterGroup, copied, errorToken, inside, split, type Token, tokenize } from './tokens.js';

const MAX_NESTING = 64;
const MAX_TOKENS = 2_000_000;

/** Directives that take the rest of their line and change nothing that a cycle-based model sees. */
const IGNORED_LINES = /^(timescale|line|pragma|begin_keywords|unconnected_drive|uselib|default_(decay|trireg)_\w+)$/;
const IGNORED = /^(resetall|(end)?(celldefine|protect)|nounconnected_drive|end_keywords|delay_mode_\w+|undefineall)$/;

export interface Macro {
  /** Each as it is declared: its name, and any `=` with its default. */
  parameters?: Token[][];
  body: Token[];
}

export interface Surroundings {
  /** The tokens of the file that an `include names, if it can be found. */
  include(name: Token): Token[] | undefined;
  /** A macro from another file of the folder, which a simulator may have compiled earlier. */
  foreignMacro(name: string): Macro | undefined;
  /** The user's, which a file's own `define does not change. */
  given: Map<string, Macro>;
}

function lineEnd(tokens: Token[], start: number): number {
  let index = start;
  while (index < tokens.length && tokens[index].gap !== 'line') index++;
  return index;
}

/** The macro whose `define stands at `index`. */
export function readMacro(tokens: Token[], index: number): Macro {
  const rest = tokens.slice(index + 2, lineEnd(tokens, index + 1));
  if (rest[0]?.text !== '(' || rest[0].gap) return { body: rest };
  const parameters = split(inside(rest, 0), ',');
  return { parameters, body: rest.slice(afterGroup(rest, 0)) };
}

/** Joins the words on both sides of each pair of grave accents. */
function paste(tokens: Token[]): Token[] {
  const joined: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const last = tokens[index].text === '``' ? joined.pop() : undefined;
    joined.push(last ? { ...last, text: last.text + (tokens[++index]?.text ?? '') } : tokens[index]);
  }
  return joined;
}

/** From the user's `NAME` or `NAME=VALUE`. */
export function givenMacros(definitions: string[]): Map<string, Macro> {
  return new Map(
    definitions.map((definition) => {
      const [, name, value = '1'] = /^([a-z_]\w*)(?:=(.*))?$/is.exec(definition) ?? [];
      if (!name) reject(undefined, `"${definition}" does not define a macro`, 'write NAME or NAME=VALUE');
      return [name, { body: tokenize(`--define ${name}`, value) }];
    }),
  );
}

class Preprocessor {
  readonly output: Token[] = [];
  private readonly macros = new Map<string, Macro>();
  private readonly conditions: { active: boolean; taken: boolean }[] = [];
  private missingInclude: Token | undefined;
  private work = 0;

  constructor(private readonly surroundings: Surroundings) {}

  run(tokens: Token[], depth: number): void {
    for (let index = 0; index < tokens.length; ) {
      const token = tokens[index];
      if (++this.work > MAX_TOKENS)
        rejectOverLimit(token.at, `this file expands to over ${MAX_TOKENS} tokens`, 'simplify it');
      if (token.kind === 'directive') index = this.condition(tokens, index) ?? this.obey(tokens, index, depth);
      else {
        if (this.active) this.output.push(token);
        index++;
      }
    }
  }

  private get active(): boolean {
    return this.conditions.every(({ active }) => active);
  }

  private macro(name: string): Macro | undefined {
    return this.surroundings.given.get(name) ?? this.macros.get(name);
  }

  private fail({ at }: Token, message: string, remedy: string): void {
    this.output.push(errorToken(at, message, remedy));
  }

  /** These methods return the index after the directive and its arguments. */
  private condition(tokens: Token[], index: number): number | undefined {
    const { text } = tokens[index];
    const defined = this.macro(tokens[index + 1]?.text) !== undefined;
    if (text === '`ifdef' || text === '`ifndef') {
      const active = defined === (text === '`ifdef');
      this.conditions.push({ active, taken: active });
      return index + 2;
    }
    if (text !== '`else' && text !== '`elsif' && text !== '`endif') return undefined;
    const taken = this.conditions.pop()?.taken ?? false;
    const active = !taken && (text === '`else' || defined);
    if (text !== '`endif') this.conditions.push({ active, taken: taken || active });
    return index + (text === '`elsif' ? 2 : 1);
  }

  private obey(tokens: Token[], index: number, depth: number): number {
    const [directive, argument] = [tokens[index], tokens[index + 1]];
    const name = directive.text.slice(1);
    if (name === 'define' && argument && this.active) this.macros.set(argument.text, readMacro(tokens, index));
    if (name === 'define' || IGNORED_LINES.test(name)) return lineEnd(tokens, index + 1);
    if (!this.active || IGNORED.test(name)) return index + 1;
    if (depth > MAX_NESTING) {
      rejectOverLimit(
        directive.at,
        `${directive.text} is nested over ${MAX_NESTING} deep`,
        'check whether it uses itself',
      );
    }
    if (name === '__FILE__' || name === '__LINE__') {
      const isLine = name === '__LINE__';
      this.output.push({
        at: directive.at,
        kind: isLine ? 'number' : 'string',
        text: isLine ? `${directive.at.line}` : '""',
      });
      return index + 1;
    }
    if (name === 'undef') this.macros.delete(argument?.text);
    else if (name === 'include' && argument) {
      const included = this.surroundings.include(argument);
      if (included) this.run(included, depth + 1);
      else this.missingInclude ??= argument;
    } else if (name !== 'default_nettype') return this.expand(tokens, index, depth);
    return index + 2;
  }

  private expand(tokens: Token[], index: number, depth: number): number {
    const use = tokens[index];
    const macro = this.macro(use.text.slice(1)) ?? this.surroundings.foreignMacro(use.text.slice(1));
    if (!macro) {
      const missing = this.missingInclude;
      if (missing) this.fail(missing, `there is no file ${missing.text} to define ${use.text}`, 'add it to the folder');
      else
        this.fail(
          use,
          `the macro ${use.text} is not defined`,
          'define it, `include the file that does, or pass --define',
        );
      return index + 1;
    }
    const { parameters, body } = macro;
    const given = parameters ? split(inside(tokens, index + 1), ',') : [];
    const placed = (part: Token[]): Token[] => part.map((token) => ({ ...token, at: use.at }));
    const values = new Map(
      parameters?.map(([name, , ...usual], at) => [name?.text, given[at]?.length ? given[at] : placed(usual)]),
    );
    const expansion = body.flatMap((token) => values.get(token.text) ?? placed([token]));
    this.run(paste(expansion), depth + 1);
    return parameters ? afterGroup(tokens, index + 1) : index + 1;
  }
}

/** Throws only past a limit: other faults become `error` tokens. Every token of the result is a distinct object. */
export function preprocess(tokens: Token[], surroundings: Surroundings): Token[] {
  const preprocessor = new Preprocessor(surroundings);
  preprocessor.run(tokens, 0);
  return copied(preprocessor.output);
}
