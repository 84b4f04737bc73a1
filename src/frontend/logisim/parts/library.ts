import { reject } from '../../../core/input/diagnostic.js';
import type { Component } from '../project.js';
import { ARITHMETIC } from './arithmetic.js';
import { BITWISE } from './bitwise.js';
import { GATES } from './gates.js';
import { MEMORIES } from './memories.js';
import type { Part } from './part.js';
import { PLEXERS } from './plexers.js';
import { REGISTERS } from './registers.js';
import { PERIPHERALS, WIRING } from './wiring.js';

const BUILT_IN = new Map(
  [WIRING, GATES, PLEXERS, ARITHMETIC, BITWISE, REGISTERS, MEMORIES, PERIPHERALS].flatMap(Object.entries),
);

export function builtInPart({ kind, library, attributes, at }: Component): Part {
  const remedy = 'delete it, or build it from the components of Logisim 2.7.1';
  if (library?.startsWith('jar#')) {
    reject(at, `"${kind}" comes from the jar library ${library.split('#')[1]}, which needs Java to run`, remedy);
  }
  const describe = BUILT_IN.get(kind) ?? reject(at, `the component "${kind}" is unknown or not supported`, remedy);
  return describe(attributes);
}
