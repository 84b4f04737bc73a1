import type { Proof } from '../../core/result/proof.js';
import { ALL_PROGRAMS } from '../../core/result/proof.js';
import { describeProofs } from '../words.js';
import { atMost, labelled, wrapped } from './layout.js';

/** The terminal shows this many proofs of a kind. */
const SHOWN = 12;

export function proofLines(proofs: Proof[], withDesign: boolean): string[] {
  if (proofs.length === 0) return [];
  const nameOf = ({ name, design }: Proof): string => (withDesign && design ? `${design}: ${name}` : name);
  const open = (['refuted', 'unknown', 'bounded'] as const).flatMap((status) => {
    // What is open only because a lemma is goes without saying.
    const those = proofs.filter((proof) => proof.status === status && !proof.restsOn && proof.name !== ALL_PROGRAMS);
    // A refutation's scope is that of the claim, which says nothing about the fault.
    const scopeOf = ({ scope }: Proof): string | undefined => (status === 'refuted' ? undefined : scope);
    const groups = [...new Set(those.map(scopeOf))].map((scope) => {
      const names = atMost(SHOWN, those.filter((proof) => scopeOf(proof) === scope).map(nameOf)).join(', ');
      return scope ? `${names}: ${scope}` : names;
    });
    return labelled(
      status,
      atMost(SHOWN, groups).flatMap((group) => wrapped(group.split(' '), ' ')),
    );
  });
  const sums = proofs.flatMap(({ name, design, status, scope }) => {
    const text = withDesign && design ? `${design}: ${scope}` : `${scope}`;
    return name === ALL_PROGRAMS ? labelled(status, wrapped(text.split(' '), ' ')) : [];
  });
  return [...labelled('proofs', [describeProofs(proofs)]), ...sums, ...open];
}
