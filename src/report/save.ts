/** Saves each finding in a folder of its own, with what users need to see it in their own simulator. */
import { createHash } from 'node:crypto';
import { basename, join, resolve } from 'node:path';
import { formatHex, formatRaw } from '../asm/hex.js';
import { romImage } from '../asm/program.js';
import { formatEntry } from '../corpus/entry.js';
import type { Design, LoadOptions } from '../design/design.js';
import { writeAtomically } from '../input/files.js';
import type { Program } from '../model/execution.js';
import type { Finding, Witness } from '../result/result.js';
import { asOperand, formatCommand } from './shell.js';

export function programOf({ words, handler }: Witness): Program {
  const numbers = (hex: string[]): number[] => hex.map((word) => Number.parseInt(word, 16));
  return { words: numbers(words), handler: handler && numbers(handler) };
}

/** A name that is safe as a file name on any system. */
export function slug(text: string): string {
  const parts = text.match(/[\p{L}\p{N}_]+/gu) ?? [];
  return parts.join('-').slice(0, 48) || 'design';
}

function folderName(design: Design, finding: Finding): string {
  const identity = JSON.stringify([design.name, finding.program?.words, finding.stimulus, finding.message]);
  const hash = createHash('sha256').update(identity).digest('hex').slice(0, 6);
  const owner = slug(basename(resolve(design.name)).replace(/\.\w+$/, ''));
  return `${owner}-${slug(finding.instructions[0] ?? finding.signals[0] ?? finding.kind)}-${hash}`;
}

function replayCommand(file: string, design: Design, { profile, adapter, top }: LoadOptions): string {
  const flags = Object.entries({ profile, adapter, top }).flatMap(([flag, value]) =>
    value ? [`--${flag}`, value] : [],
  );
  return formatCommand(['cpucheck', 'replay', asOperand(file), asOperand(design.name), ...flags]);
}

/** Writes the finding's files under `out`, and returns it with `file` and `replay` set. */
export function saveFinding(finding: Finding, design: Design, out: string, options: LoadOptions): Finding {
  const folder = join(out, folderName(design, finding));
  const write = (name: string, content: string): void => writeAtomically(join(folder, name), content);
  const saved = { ...finding, file: join(folder, finding.program ? 'finding.asm' : 'finding.json') };
  if (finding.program) {
    const program = programOf(finding.program);
    const image = romImage(design.isa, program);
    saved.replay = replayCommand(saved.file, design, options);
    write('finding.asm', formatEntry(finding, design));
    write('code.txt', formatHex(image));
    if (program.handler) write('code_handler.txt', formatHex(program.handler));
    if (design.origin === 'logisim') write('rom.raw', formatRaw(image));
  }
  write('finding.json', `${JSON.stringify({ format: 1, ...saved }, undefined, 2)}\n`);
  return saved;
}
