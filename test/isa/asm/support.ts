import { fileSnippet } from '../../../src/core/input/diagnostic.js';
import { assemble } from '../../../src/isa/asm/assemble.js';
import { loadIsa } from '../../../src/isa/spec/load.js';

export const P6 = loadIsa('p6-classic');

export const build = (text, isa = P6) => assemble(isa, fileSnippet('t.asm', text));
