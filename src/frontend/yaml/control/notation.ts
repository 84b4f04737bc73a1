/** Boolean equations as people write them: in Verilog, or with `+` for OR and nothing between factors for AND. */
import { reject, type Snippet, subSnippet } from '../../../core/input/diagnostic.js';
import type { YamlEntry, YamlNode, YamlText } from '../../../core/input/yaml.js';
import { halfWidth } from '../look-alikes.js';
import { matches, trimmed } from '../names.js';

/** A statement ends at a semicolon, or where a line starts another. */
const START = String.raw`[ \t]*(?:assign\s+|wire\s+(?:\[[\d: ]+\]\s*)?)?([^\s=;()]+)[ \t]*=(?!=)`;
const WORD = /\d+'[a-z] ?\w+|[\w$.]+|~\^|\S/gi;
const SPELLINGS: Record<string, string> = { '+': '|', '*': '&', '·': '&', '¬': '~' };

function asYamlText(snippet: Snippet): YamlText {
  return { ...snippet, kind: 'text', at: snippet.locate(0) };
}

/** A block of `name = expression` lines as a mapping, so that another design can override single ones. */
export function asEquations(node: YamlNode): YamlNode {
  if (node.kind !== 'text') return node;
  const source = halfWidth(node);
  const text = source.text.replace(/(\/\/|#).*/g, (comment) => ' '.repeat(comment.length));
  const statements = matches({ ...source, text: text.replace(new RegExp(`\\n(?=${START})`, 'g'), ';') }, /[^;]+/g);
  const entries: YamlEntry[] = [];
  for (const statement of statements.map(trimmed)) {
    const [head, name] = new RegExp(`^${START}`).exec(statement.text) ?? [];
    if (head === undefined) {
      if (/^(wire\b|$)/.test(statement.text)) continue;
      reject(statement.locate(0), 'this is not an equation', 'write it as "RegWrite = addu + subu"');
    }
    const start = head.lastIndexOf(name);
    const key = asYamlText(subSnippet(statement, start, start + name.length));
    entries.push({ key, value: asYamlText(trimmed(subSnippet(statement, head.length))) });
  }
  return { kind: 'map', at: node.at, entries };
}

/** The same equation in Verilog's operators. Positions still point into the original. */
export function inVerilog(source: Snippet): Snippet {
  let text = '';
  const offsets: number[] = [];
  const emit = (part: string, offset: number): void => {
    text += part;
    for (let i = 0; i < part.length; i++) offsets.push(offset + i);
  };
  let [end, afterOperand] = [0, false];
  for (const { index, 0: written } of source.text.matchAll(WORD)) {
    const word = SPELLINGS[written] ?? written;
    emit(source.text.slice(end, index), end);
    if (afterOperand && /^([a-z_(]|~$)/i.test(word)) emit(' & ', index);
    emit(word, index);
    [end, afterOperand] = [index + written.length, /[\w)\]]$/.test(word)];
  }
  return { text, locate: (offset) => source.locate(offsets[offset] ?? end) };
}
