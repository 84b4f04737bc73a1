import type { Stimulus, TestCase } from '../model/execution.js';
import type { Finding, Witness } from '../result/result.js';

export function testOf({ words, handler }: Witness, stimulus: Stimulus = {}): TestCase {
  const numbers = (hex: string[]): number[] => hex.map((word) => Number.parseInt(word, 16));
  return { program: { words: numbers(words), handler: handler && numbers(handler) }, stimulus };
}

/** The lines of a witness's assembly, without blank ones and without the opening `.text`. */
export function listingOf({ asm }: Witness): string[] {
  return asm.split('\n').filter((line) => line.trim() !== '' && line.trim() !== '.text');
}

/** What happens to the design besides the program, if anything. */
export function describeStimulus({ stimulus, kind }: Finding): string | undefined {
  const { interrupts = [], resetAfter, unknowns = 0 } = stimulus ?? {};
  const parts = [
    resetAfter !== undefined && `reset again after ${resetAfter} cycles`,
    interrupts.length > 0 && `interrupt line raised in cycle ${interrupts.join(', ')}`,
    kind === 'undefined-value' && `x taken as ${['0', '1'][unknowns] ?? 'mixed bits'}`,
  ];
  return parts.filter((part) => part).join('; ') || undefined;
}
