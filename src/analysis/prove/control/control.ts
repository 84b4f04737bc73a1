/** Every check of a YAML design's controllers that needs no datapath. */

import type { Diagnostic } from '../../../core/input/diagnostic.js';
import { TRUE } from '../../../core/model/build.js';
import { mergeOutcomes, type Outcome } from '../../../core/result/result.js';
import { termOf } from '../../../frontend/yaml/names.js';
import type { Controller, ExternalModule, Form, Part } from '../../../isa/design/structure.js';
import { replaceBits } from '../../../isa/spec/lanes.js';
import type { ProofBudget } from '../obligation.js';
import { connectModule, signalsOf } from '../units/module.js';
import { proveForm, referenceOf } from './forms.js';
import { proveShorter } from './shorter.js';
import { distinct } from './situation.js';
import { describeUnlisted } from './unlisted.js';

async function importForm(
  { model }: Part,
  controller: Controller,
  external: ExternalModule,
): Promise<{ form: Form; warnings: Diagnostic[] }> {
  const drivable = new Map(controller.signals.map((signal) => [signal.name, termOf(signal)]));
  const readable = new Map([...signalsOf(model, controller.prefix)].filter(([name]) => !drivable.has(name)));
  const { outputs, diagnostics } = await connectModule(external, { readable, drivable });
  const form: Form = { name: external.name, at: external.at, values: new Map(), sources: [] };
  for (const signal of controller.signals) {
    const own = outputs.filter((output) => output.signal === signal.name);
    const covered = new Set(
      own.flatMap(({ low, value }) => Array.from({ length: value.width }, (_, bit) => low + bit)),
    );
    if (covered.size < signal.width) continue;
    form.values.set(
      signal.name,
      own.reduce((whole, { low, value }) => replaceBits(whole, low, value), termOf(signal)),
    );
    for (const { low, value, at } of own)
      form.sources.push({ signal: signal.name, low, width: value.width, when: TRUE, at });
  }
  return { form, warnings: diagnostics };
}

async function proveController(part: Part, controller: Controller, budget: ProofBudget): Promise<Outcome> {
  const imported = [];
  for (const external of controller.modules) imported.push(await importForm(part, controller, external));
  const forms = [...controller.forms, ...imported.map(({ form }) => form)];
  const reference = referenceOf(part, controller);
  const others = forms.filter((form) => form !== reference);
  const [notes, proofs, ...outcomes] = await Promise.all([
    describeUnlisted(part.model, controller, forms, budget),
    proveShorter(part, controller, budget),
    ...others.map((form) => proveForm(part.model, controller, [form, reference], budget)),
  ]);
  return mergeOutcomes([{ notes, warnings: imported.flatMap(({ warnings }) => warnings) }, ...outcomes, { proofs }]);
}

export async function proveControllers(part: Part, budget: ProofBudget): Promise<Outcome> {
  const controllers = distinct(part.structure.controllers);
  return mergeOutcomes(await Promise.all(controllers.map((controller) => proveController(part, controller, budget))));
}
