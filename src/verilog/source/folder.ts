/** Finds every module in a design's folder. */
import { statSync } from 'node:fs';
import { basename, dirname, join, normalize } from 'node:path';
import { exists, listFolder } from '../../input/access.js';
import { InputError, reject } from '../../input/diagnostic.js';
import { readText } from '../../input/text.js';
import { type Outline, outlineModule } from './outline.js';
import { type Macro, preprocess, readMacro } from './preprocess.js';
import { type Token, tokenize } from './tokens.js';

const MAX_FILES = 2000;
const MAX_FOLDER_DEPTH = 6;
const SOURCE = /\.s?v$/i;
const HEADER = /\.(s?vh|h|inc)$/i;
/** Hidden folders, and those that tools fill with generated Verilog. */
const SKIPPED_FOLDER = /^(\..*|node_modules|__MACOSX|isim|netgen|_xmsgs|xst|obj_dir|.*\.(sim|runs|cache))$/;

export interface SourceModule extends Outline {
  /** The file that holds its text. */
  file: string;
  /** The files whose compilation brings it in: its own, and those that `include that. */
  units: string[];
}

export interface Folder {
  root: string;
  modules: SourceModule[];
  /** Why a file could not be read. It matters only if a module is missing. */
  unreadable: InputError[];
  /** For each file, those that it includes. */
  includes: Map<string, Set<string>>;
}

/** Nearer files come first. Links to folders are not followed. */
function listFiles(root: string): string[] {
  const files: string[] = [];
  let level = [root];
  for (let depth = 0; depth <= MAX_FOLDER_DEPTH; depth++) {
    level = level.flatMap((folder) => {
      const entries = folder === root ? listFolder(folder) : listIfPossible(folder);
      const path = ({ name }: { name: string }): string => join(folder, name);
      const isVerilog = (name: string): boolean => (SOURCE.test(name) || HEADER.test(name)) && !name.startsWith('.');
      files.push(...entries.filter((entry) => !entry.isDirectory() && isVerilog(entry.name)).map(path));
      return entries.filter((entry) => entry.isDirectory() && !SKIPPED_FOLDER.test(entry.name)).map(path);
    });
    if (files.length > MAX_FILES) {
      if (depth === 0) reject({ file: root }, `over ${MAX_FILES} Verilog files`, 'name the folder of one CPU');
      return files.slice(0, MAX_FILES);
    }
  }
  return files;
}

function listIfPossible(folder: string): ReturnType<typeof listFolder> {
  try {
    return listFolder(folder);
  } catch {
    return [];
  }
}

/** The tokens of each module. A module cut short keeps what it has, for Yosys to complain about. */
function splitModules(tokens: Token[]): Token[][] {
  const modules: Token[][] = [];
  let current: Token[] | undefined;
  for (const token of tokens) {
    if (token.text === 'module') {
      current = [];
      modules.push(current);
    }
    current?.push(token);
    if (token.text === 'endmodule') current = undefined;
  }
  return modules;
}

/** Designs come from other machines, so a path that leads nowhere is matched by its last part, in any letter case. */
export function findNamedFile(name: string, from: string, root: string, known: string[] = []): string | undefined {
  const path = name.replace(/\\+/g, '/');
  const near = [dirname(from), root].flatMap((folder) => [join(folder, path), join(folder, basename(path))]);
  const sameName = (file: string): boolean => basename(file).toLowerCase() === basename(path).toLowerCase();
  return near.find((file) => exists(file)) ?? known.find(sameName);
}

/** `path` is a folder, or a file that stands for its folder. */
export function readFolder(path: string): Folder {
  const isFolder = exists(path) && statSync(path).isDirectory();
  if (!isFolder) readText(path);
  const root = isFolder ? normalize(path) : dirname(path);
  const files = [...new Set([...(isFolder ? [] : [normalize(path)]), ...listFiles(root)])];
  const folder: Folder = { root, modules: [], unreadable: [], includes: new Map() };

  const tokenized = new Map<string, Token[]>();
  const tokensOf = (file: string): Token[] => {
    try {
      if (!tokenized.has(file)) tokenized.set(file, tokenize(file, readText(file, { file })));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      folder.unreadable.push(error);
      tokenized.set(file, []);
    }
    return tokenized.get(file) as Token[];
  };

  const macros = new Map<string, Macro>();
  for (const tokens of files.map(tokensOf)) {
    for (const [index, { text }] of tokens.entries()) {
      const name = tokens[index + 1]?.text;
      if (text === '`define' && !macros.has(name)) macros.set(name, readMacro(tokens, index));
    }
  }

  const seen = new Map<string, SourceModule>();
  for (const unit of files.filter((file) => !HEADER.test(file))) {
    const included = new Set<string>();
    folder.includes.set(unit, included);
    const include = (name: Token): Token[] | undefined => {
      const file = findNamedFile(name.text.slice(1, -1), name.at.file, root, files);
      if (file) included.add(file);
      return file ? tokensOf(file) : undefined;
    };
    for (const tokens of splitModules(
      preprocess(tokensOf(unit), { include, foreignMacro: (name) => macros.get(name) }),
    )) {
      const { file, line, column } = tokens[0].at;
      const key = `${line}:${column}:${file}`;
      const module = seen.get(key) ?? { ...outlineModule(tokens), file, units: [] };
      module.units.push(unit);
      seen.set(key, module);
    }
  }
  folder.modules = [...seen.values()];
  return folder;
}
