/** Components that cpucheck does not know, and so neither their ports. */
import type { Diagnostic } from '../../core/input/diagnostic.js';
import type { Point } from './geometry.js';
import type { Component } from './project.js';

/** No part's ports lie further than this from its location. */
const REACH = 400;

export function unknownFault({ kind, library, at }: Component): Diagnostic {
  const message = library?.startsWith('jar#')
    ? `"${kind}" comes from the jar library ${library.split('#')[1]}, which needs Java to run`
    : `the component "${kind}" is unknown or not supported`;
  return { severity: 'error', message, remedy: "delete it, or build it from Logisim's own components", at };
}

/** The nearest of `unknown` that could drive a wire which ends at one of `ends`. */
export function suspectOf(ends: Point[], unknown: Component[]): Component | undefined {
  const distance = ({ location: [x, y] }: Component): number =>
    ends.reduce((least, end) => Math.min(least, Math.max(Math.abs(end[0] - x), Math.abs(end[1] - y))), Infinity);
  return unknown.filter((component) => distance(component) <= REACH).sort((a, b) => distance(a) - distance(b))[0];
}
