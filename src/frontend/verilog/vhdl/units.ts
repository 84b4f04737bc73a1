/** Enough of VHDL's text to choose the top entity and the files that it needs. */
import { fileSnippet, type Position, reject } from '../../../core/input/diagnostic.js';
import { suggest } from '../../../core/input/suggest.js';
import { readText } from '../../../core/input/text.js';

interface Source {
  file: string;
  /** Without comments, and in lower case. */
  code: string;
}

export interface Selection {
  top: string;
  at: Position;
  files: string[];
}

const ENTITY = /\bentity\s+(\w+)\s+is\b/g;
const DEFINITION = /\b(?:entity|package(?:\s+body)?|architecture\s+\w+\s+of)\s+(\w+)\s+is\b/g;
const USE = /(?:\bwork\s*\.|:\s*component\s|:\s*entity\s(?!\s*work\b)|:)\s*(\w+)/g;

/** Literals come first, since a table of control bits has `--` in its strings. */
const LITERAL_OR_COMMENT = /"[^"\n]*"|'.'|(--.*|\/\*[\s\S]*?\*\/)/g;

const UNSYNTHESISED = /--\s*(?:pragma|synthesis|synopsys)\s+translate[_ ]off\b[\s\S]*?\btranslate[_ ]on\b/gi;

/** A file's text with its comments and its parts for simulation alone blanked, so that all else keeps its place. */
export function readCode(file: string): string {
  const blanked = (all: string, comment?: string): string => comment?.replace(/./g, ' ') ?? all;
  return readText(file, { file })
    .replace(UNSYNTHESISED, (part) => `${blanked(part, part).slice(0, -2)}--`)
    .replace(LITERAL_OR_COMMENT, blanked);
}

const namesIn = ({ code }: Source, pattern: RegExp): string[] => [...code.matchAll(pattern)].map(([, name]) => name);

/** The files that define `top`, and all that those use. Of files that define the same units, the first counts. */
function needed(top: string, sources: Source[]): Source[] {
  const names = new Set([top]);
  const files = new Set<Source>();
  const heads = new Set<string>();
  for (const name of names) {
    for (const source of sources.filter((each) => !files.has(each) && namesIn(each, DEFINITION).includes(name))) {
      const own = [...source.code.matchAll(DEFINITION)].map(([head]) => head.replace(/\s+/g, ' '));
      if (own.every((head) => heads.has(head))) continue;
      for (const head of own) heads.add(head);
      files.add(source);
      for (const used of namesIn(source, USE)) names.add(used);
    }
  }
  return [...files];
}

/** Without `name`, the top is the entity with ports that no such entity uses, and that needs the most others. */
export function selectTop(files: string[], name: string | undefined): Selection {
  const sources = files.map((file) => ({ file, code: readCode(file).toLowerCase() }));
  const entities = sources.flatMap((source) =>
    [...source.code.matchAll(ENTITY)].map(({ 1: entity, index }) => {
      const [text] = source.code.slice(index).split(/(?<=.)\bentity\s+\w+\s+is\b/s);
      const at = fileSnippet(source.file, source.code).locate(index);
      const hasPorts = /\bport\s*\(/.test(text.split(/\bend\b/)[0]);
      return { entity, at, hasPorts, uses: namesIn({ ...source, code: text }, USE) };
    }),
  );
  const circuits = entities.filter(({ hasPorts }) => hasPorts);
  const parts = (entity: string): Source[] =>
    needed(entity, sources).filter((each) => namesIn(each, ENTITY).length > 0);
  const count = (entity: string): number => parts(entity).flatMap((each) => namesIn(each, ENTITY)).length;
  const size = (entity: string): number => parts(entity).reduce((sum, { code }) => sum + code.length, 0);
  const [top] =
    name === undefined
      ? circuits
          .filter(({ entity }) => !circuits.some((other) => other.entity !== entity && other.uses.includes(entity)))
          .sort((a, b) => count(b.entity) - count(a.entity) || size(b.entity) - size(a.entity))
      : entities.filter(({ entity }) => entity === name.toLowerCase());
  if (!top && name)
    reject(
      { file: files[0] },
      `there is no VHDL entity ${name}`,
      suggest(
        name,
        entities.map(({ entity }) => entity),
      ),
    );
  if (!top)
    reject({ file: files[0] }, 'no VHDL entity with ports was found here', "name the folder of the CPU's files");
  return { top: top.entity, at: top.at, files: needed(top.entity, sources).map(({ file }) => file) };
}
