import { assemble } from '../../src/asm/assemble.js';
import { fileSnippet } from '../../src/input/diagnostic.js';
import { loadIsa } from '../../src/isa/load.js';

export const P6 = loadIsa('p6-classic');

export const build = (text, isa = P6) => assemble(isa, fileSnippet('t.asm', text));
