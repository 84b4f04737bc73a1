/** Drafts an adapter from what loading a Verilog design finds. */
import type { LoadOptions } from '../../isa/design/design.js';
import { loadVerilog } from './load.js';
import { adapterText, foundParts, NoCpuError } from './parts.js';

/** The text of an `adapter.yaml`, or undefined for a design that follows a convention of the course and needs none. */
export async function draftAdapter(path: string, options: LoadOptions = {}): Promise<string | undefined> {
  try {
    const parts = foundParts.get((await loadVerilog(path, options)).files);
    return parts && adapterText(parts, options.profile);
  } catch (error) {
    if (error instanceof NoCpuError) return adapterText(error.parts, options.profile);
    throw error;
  }
}
