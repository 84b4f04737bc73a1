/** Drafts an adapter from what loading a design finds. */
import type { LoadOptions } from '../isa/design/design.js';
import { loadDesign } from './load.js';
import { foundInCircuit } from './logisim/refusal.js';
import { adapterText, Refusal } from './refusal.js';
import { foundParts } from './verilog/parts.js';

/** The text of an `adapter.yaml`, or undefined for a design that follows a convention of the course and needs none. */
export async function draftAdapter(name: string, options: LoadOptions = {}): Promise<string | undefined> {
  try {
    const { files } = await loadDesign(name, options);
    const parts = foundParts.get(files) ?? foundInCircuit.get(files);
    return parts && adapterText(parts, options.profile);
  } catch (error) {
    if (error instanceof Refusal) return adapterText(error.parts, options.profile);
    throw error;
  }
}
