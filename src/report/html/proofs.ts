import type { Proof } from '../../core/result/proof.js';
import type { Content } from '../markup.js';
import { markup } from '../markup.js';
import { describeProofs } from '../words.js';
import { badge, cells, table } from './page.js';

const ORDER: Proof['status'][] = ['refuted', 'unknown', 'bounded', 'proved'];

export function renderProofs(proofs: readonly Proof[], withDesign: boolean): Content {
  const rows = proofs
    .toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status))
    .map(({ name, design, status, scope, seconds }) =>
      cells(
        withDesign && design ? `${design}: ${name}` : name,
        badge(status),
        markup`<span class="faint">${scope}</span>`,
        seconds.toFixed(2),
      ),
    );
  return (
    proofs.length > 0 &&
    markup`<h2>Proofs</h2><p>${describeProofs(proofs)}</p>${table(['Claim', 'Status', 'Scope', 'Seconds'], rows)}`
  );
}
