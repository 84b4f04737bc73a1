import type { Proof } from '../../../core/result/proof.js';
import type { Controller, Part } from '../../../isa/design/structure.js';
import { countLiterals, formOf, minimizeTable } from '../../minimize/minimize.js';
import type { ProofBudget } from '../obligation.js';
import { proveForm } from './forms.js';

/** What a table's don't-cares are good for. There is no proof if they save nothing. */
export async function proveShorter(part: Part, controller: Controller, budget: ProofBudget): Promise<Proof[]> {
  const [table] = controller.forms;
  if (!controller.table?.rows.some(({ cells }) => cells.some(({ unknown }) => unknown))) return [];
  const sums = minimizeTable(part, controller, { freeUndefined: true });
  const literals = countLiterals(sums);
  const without = countLiterals(minimizeTable(part, controller, { freeUndefined: true, ignoreDontCares: true }));
  if (literals >= without) return [];
  const { proofs = [] } = await proveForm(part.model, controller, [formOf(sums, table.at), table], budget);
  const name = `${controller.prefix}don't-cares allow shorter equations`;
  const scope = `equations of ${literals} literals equal the table on its instructions; with every x as 0 they need ${without}`;
  return proofs.map((proof) => ({ ...proof, name, scope: proof.status === 'proved' ? scope : proof.scope }));
}
