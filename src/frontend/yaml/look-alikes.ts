/** Characters that OCR and input methods put in place of the ones that were meant. */
import type { Snippet } from '../../core/input/diagnostic.js';
import { foldWidth } from '../../core/input/text.js';

const MEANT: Record<string, string> = { x: 'ХхΧχ×✕', 0: 'OoОоΟο〇', 1: 'lIІΙ' };
const SCRIPTS = ['Cyrillic', 'Greek', 'Han'];

/** Full-width letters, digits, punctuation and spaces become their ASCII forms. Offsets stay. */
export function halfWidth(snippet: Snippet): Snippet {
  return { ...snippet, text: foldWidth(snippet.text) };
}

/** The text with each look-alike of 0, 1 or x replaced by it. */
export function unconfused(text: string): string {
  return [...text].map((seen) => Object.keys(MEANT).find((meant) => MEANT[meant].includes(seen)) ?? seen).join('');
}

/** A remedy that names the first character outside ASCII, if there is one. */
export function describeOddCharacter(text: string): string | undefined {
  const [character] = /[^ -~\t]/u.exec(text) ?? [];
  if (character === undefined) return undefined;
  const code = (character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0');
  const script = SCRIPTS.find((name) => new RegExp(`\\p{Script=${name}}`, 'u').test(character)) ?? 'not ASCII';
  return `"${character}" is ${script} (U+${code}); retype it with an English keyboard layout`;
}
