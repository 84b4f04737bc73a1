import { expect, test } from 'vitest';
import { packagePath } from '../../../src/core/input/files.js';
import { eq, or } from '../../../src/core/model/build.js';
import { loadDesign } from '../../../src/discover/load.js';
import { rhythmOf } from '../../../src/discover/pipeline/rhythm.js';

test('a pipeline whose bubbles write register 0 is still a pipeline', async () => {
  const design = await loadDesign(packagePath('examples', 'five-stage'));
  const registerWrites = design.cpu.registerWrites.map((port) => ({
    ...port,
    enable: or(port.enable, eq(port.index, 0)),
  }));
  expect(rhythmOf({ ...design, cpu: { ...design.cpu, registerWrites } })).toBeUndefined();
});
