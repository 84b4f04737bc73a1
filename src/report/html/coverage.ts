import type { Coverage, HazardCase } from '../../core/result/result.js';
import { type Markup, markup } from '../markup.js';
import { describeCase, describeCoverage } from '../words.js';
import { table } from './page.js';

function distance(hazard: HazardCase): Markup {
  const title = `${describeCase(hazard)}: ${hazard.hits > 0 ? `${hazard.hits} times` : 'missed'}`;
  return markup`<span class="badge ${hazard.hits > 0 ? 'good' : 'bad'}" title="${title}">${hazard.hits > 0 ? hazard.distance : markup`<s>${hazard.distance}</s>`}</span> `;
}

export function renderCoverage(coverage: Coverage): Markup {
  const { cases, design } = coverage;
  const reader = ({ consumer, operand }: HazardCase): string => `${consumer} ${operand}`;
  const producers = [...new Set(cases.map(({ producer }) => producer))];
  const rows = [...new Set(cases.map(reader))].map((row) => {
    const cell = (producer: string): Markup =>
      markup`<td>${cases.filter((hazard) => reader(hazard) === row && hazard.producer === producer).map(distance)}</td>`;
    return markup`<th scope="row">${row}</th>${producers.map(cell)}`;
  });
  return markup`<h2>Hazard coverage of ${design}</h2>
<p>${describeCoverage(coverage)}. <span class="faint">Rows read a register that columns wrote. Each number is a distance
in instructions, struck out if no program had it.</span></p>
${table(['', ...producers], rows, 'grid')}`;
}
