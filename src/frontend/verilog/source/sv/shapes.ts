/** Whether a variable is best a Verilog array or one vector, going by how its module uses it. */
import { afterGroup, inside, seek, spell, type Token } from '../tokens.js';
import { isPattern } from './patterns.js';
import { BIT, packed, type Type } from './types.js';

/** Whether the whole variable at `index` is all of one side of an assignment, or the argument of a system task. */
function isTakenByElement(tokens: Token[], index: number): boolean {
  const [before, after] = [tokens[index - 1]?.text, tokens[index + 1]?.text];
  if (/^<?=$/.test(after)) return true;
  if (/^<?=$/.test(before)) return after === ';';
  const start = tokens.findLastIndex(({ text }, at) => at < index && (text === ';' || /^\$(?!(un)?signed)/.test(text)));
  return tokens[start]?.kind === 'system' && afterGroup(tokens, start + 1) > index;
}

function isCleared(tokens: Token[], index: number): boolean {
  const value = tokens.slice(index + 2, seek(tokens, index, ';'));
  return /^<?=$/.test(tokens[index + 1]?.text) && (isPattern(value) || /^(\d*'[bdh]?)?0+$/i.test(spell(value)));
}

/**
 * An unpacked array that is passed around whole becomes a vector. A packed array that is used only word by word, as a
 * register file is, becomes an array.
 */
export function shapeOf(name: Token, type: Type, tokens: Token[]): Type {
  const { array } = type;
  if (!array || (!array.unpacked && array.element === BIT)) return type;
  const uses = tokens.flatMap((token, index) => {
    const isShorthand = tokens[index - 1]?.text === '.' && /^[,)]$/.test(tokens[index + 1]?.text);
    return token.text === name.text &&
      token !== name &&
      tokens[index - 1]?.text !== 'module' &&
      (tokens[index - 1]?.text !== '.' || isShorthand)
      ? index
      : [];
  });
  const isSlice = (select: Token[]): boolean => /:$/.test(select[seek(select, 0, '?', ':', '+:', '-:')]?.text);
  const whole = uses.filter((index) => tokens[index + 1]?.text !== '[' || isSlice(inside(tokens, index + 1)));
  if (array.unpacked) return whole.every((index) => isTakenByElement(tokens, index)) ? type : packed(type);
  const indices = uses.filter((index) => !whole.includes(index)).map((index) => inside(tokens, index + 1));
  const isMemory =
    whole.every((index) => isCleared(tokens, index)) &&
    indices.flat().some(({ kind }) => kind === 'name') &&
    !tokens.some(({ text }) => text === '.*');
  return isMemory ? { array: { ...array, unpacked: true } } : type;
}
