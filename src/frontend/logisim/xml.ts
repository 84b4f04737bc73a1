import { SaxesParser } from 'saxes';
import { fileSnippet, type Position, reject } from '../../core/input/diagnostic.js';

export interface XmlElement {
  tag: string;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  text: string;
  at: Position;
}

const RESAVE = 'open the file in Logisim and save it again, or restore it from a backup';

/** The root element. A document type is refused, so no entity is ever defined or expanded. */
export function parseXml(file: string, text: string): XmlElement {
  const { locate } = fileSnippet(file, text);
  const parser = new SaxesParser();
  const startOf = (markup: string): Position => locate(Math.max(0, text.lastIndexOf(markup, parser.position - 1)));
  const document: XmlElement = { tag: '', attributes: {}, children: [], text: '', at: { file } };
  const open = [document];
  const addText = (part: string): void => {
    open[open.length - 1].text += part;
  };

  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, '');
    reject(locate(Math.max(0, Math.min(parser.position, text.length) - 1)), `malformed XML: ${cause}`, RESAVE);
  });
  parser.on('doctype', () => {
    reject(startOf('<!DOCTYPE'), 'a Logisim file has no DOCTYPE, and XML entities are never expanded', 'delete it');
  });
  parser.on('opentag', ({ name, attributes }) => {
    const element = { tag: name, attributes, children: [], text: '', at: startOf('<') };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(text).close();
  return document.children[0];
}

export function childrenOf(element: XmlElement | undefined, tag: string): XmlElement[] {
  return element?.children.filter((child) => child.tag === tag) ?? [];
}

export function required(element: XmlElement, attribute: string): string {
  return element.attributes[attribute] ?? reject(element.at, `<${element.tag}> has no ${attribute}`, RESAVE);
}

/** The attribute as whole numbers in the shape of `pattern`, one for each of its groups. */
export function numbersOf(element: XmlElement, attribute: string, pattern: RegExp): number[] {
  const text = required(element, attribute);
  const match = pattern.exec(text.trim()) ?? reject(element.at, `cannot read ${attribute}="${text}"`, RESAVE);
  return match.slice(1).map(Number);
}
