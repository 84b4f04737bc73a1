import type { Finding, Witness } from '../core/result/finding.js';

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
