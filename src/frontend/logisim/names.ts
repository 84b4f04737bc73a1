/** The names that components have in the model, in findings and in adapters. */
import type { Placed } from './nets.js';
import { isBuiltIn } from './project.js';

function identifier(text: string): string {
  return text.replace(/[^\p{L}\p{N}_]+/gu, '_');
}

/** A component's own label or, for a pin without one, that of a tunnel on its wire. */
export function labelOf({ component, nets }: Placed): string {
  if (component.label || !isBuiltIn(component, 'Pin')) return component.label;
  const neighbours = [...nets.values()].flatMap(({ terminals }) => terminals.map(({ placed }) => placed.component));
  return neighbours.find((other) => isBuiltIn(other, 'Tunnel') && other.label)?.label ?? '';
}

/**
 * A name for each component of one circuit: its label, else its circuit's name, else its kind and place. Of tunnels
 * only the first with each label gets one, and only if no pin or component has taken it.
 */
export function nameComponents(all: Placed[]): Map<Placed, string> {
  const signals = new Set<string>();
  const prefixes = new Set<string>();
  const names = new Map<Placed, string>();
  const rank = ({ component, subcircuit }: Placed): number => {
    if (isBuiltIn(component, 'Pin')) return component.label ? 0 : 1;
    return subcircuit ? 2 : isBuiltIn(component, 'Tunnel') ? 4 : 3;
  };
  for (const placed of all.toSorted((a, b) => rank(a) - rank(b))) {
    const { component, subcircuit } = placed;
    const plain = identifier(labelOf(placed) || (subcircuit ? component.kind : ''));
    const isTunnel = isBuiltIn(component, 'Tunnel');
    const spaces = subcircuit ? [prefixes] : isTunnel || isBuiltIn(component, 'Pin') ? [signals] : [signals, prefixes];
    const isTaken = (name: string): boolean => name === '' || spaces.some((space) => space.has(name));
    if (isTunnel && isTaken(plain)) continue;
    let name = isTaken(plain) ? identifier([plain || component.kind, ...component.location].join(' ')) : plain;
    while (isTaken(name)) name += '_';
    for (const space of spaces) space.add(name);
    names.set(placed, name);
  }
  return names;
}
