/** Finds every module in a design's folder. */
import { statSync } from 'node:fs';
import { basename, dirname, join, normalize } from 'node:path';
import { exists, listFolder } from '../../../core/input/access.js';
import { type Diagnostic, InputError, reject } from '../../../core/input/diagnostic.js';
import { readText } from '../../../core/input/text.js';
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
  faults: Diagnostic[];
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

class FolderReader {
  readonly folder: Folder;
  private readonly tokenized = new Map<string, Token[]>();
  private readonly macros = new Map<string, Macro>();
  /** By position, since a file may be compiled both by itself and through an `include. */
  private readonly modules = new Map<string, SourceModule>();

  constructor(
    root: string,
    private readonly files: string[],
  ) {
    this.folder = { root, modules: [], faults: [], includes: new Map() };
    for (const tokens of files.map((file) => this.tokensOf(file))) {
      for (const [index, { text }] of tokens.entries()) {
        const name = tokens[index + 1]?.text;
        if (text === '`define' && !this.macros.has(name)) this.macros.set(name, readMacro(tokens, index));
      }
    }
    for (const unit of files) if (!HEADER.test(unit)) this.attempt(() => this.compile(unit));
  }

  private attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.folder.faults.push(...error.diagnostics);
      return undefined;
    }
  }

  private tokensOf(file: string): Token[] {
    const tokens = this.tokenized.get(file) ?? this.attempt(() => tokenize(file, readText(file, { file }))) ?? [];
    this.tokenized.set(file, tokens);
    return tokens;
  }

  private compile(unit: string): void {
    const { folder } = this;
    const included = new Set<string>();
    folder.includes.set(unit, included);
    const include = (name: Token): Token[] | undefined => {
      const file = findNamedFile(name.text.slice(1, -1), name.at.file, folder.root, this.files);
      if (file) included.add(file);
      return file ? this.tokensOf(file) : undefined;
    };
    for (const tokens of splitModules(
      preprocess(this.tokensOf(unit), { include, foreignMacro: (name) => this.macros.get(name) }),
    )) {
      const { file, line, column } = tokens[0].at;
      const key = `${line}:${column}:${file}`;
      if (!this.modules.has(key)) {
        const module = { ...outlineModule(tokens), file, units: [] };
        this.modules.set(key, module);
        folder.modules.push(module);
      }
      this.modules.get(key)?.units.push(unit);
    }
  }
}

/** `path` is a folder, or a file that stands for its folder. */
export function readFolder(path: string): Folder {
  if (exists(path) && statSync(path).isDirectory()) return new FolderReader(normalize(path), listFiles(path)).folder;
  readText(path);
  return new FolderReader(dirname(path), [...new Set([normalize(path), ...listFiles(dirname(path))])]).folder;
}
