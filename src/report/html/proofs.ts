import { entry } from '../../core/maps.js';
import type { Proof } from '../../core/result/proof.js';
import type { Content } from '../markup.js';
import { markup } from '../markup.js';
import { describeProofs } from '../words.js';
import { badge, cells, table } from './page.js';

const ORDER: Proof['status'][] = ['refuted', 'unknown', 'bounded', 'proved'];

/** Proofs that ended alike, and say the same of their claims, share a row. */
export function renderProofs(proofs: readonly Proof[], withDesign: boolean): Content {
  const groups = new Map<string, Proof[]>();
  for (const proof of proofs.toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status))) {
    const key = JSON.stringify([proof.design, proof.status, proof.scope]);
    entry(groups, key, () => []).push(proof);
  }
  const rows = [...groups.values()].map((group) => {
    const [{ design, status, scope }] = group;
    const names = group.map(({ name }) => name).join(', ');
    return cells(
      withDesign && design ? `${design}: ${names}` : names,
      badge(status),
      markup`<span class="faint">${scope}</span>`,
      group.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(2),
    );
  });
  return (
    proofs.length > 0 &&
    markup`<h2>Proofs</h2><p>${describeProofs(proofs)}</p>${table(['Claim', 'Status', 'Scope', 'Seconds'], rows)}`
  );
}
