import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../../src/core/input/files.js';
import { tidyYaml } from '../../../src/core/input/yaml-layout.js';
import { findAdapter } from '../../../src/frontend/adapter/adapter.js';
import { loadYaml } from '../../../src/frontend/yaml/load.js';
import { loadIsa } from '../../../src/isa/spec/load.js';
import { readGateFile } from '../../../src/job/gate/file.js';

/** The keys of every fixed mapping that a loader has read, and the choices of every fixed value. */
const accepted = vi.hoisted(() => new Set());
vi.mock('../../../src/core/input/yaml.js', async (original) => {
  const yaml = await original();
  const note = (names) => accepted.add([...new Set(names)].sort().join(' '));
  return {
    ...yaml,
    asRecord(node, what, required, optional) {
      note([...required, ...optional]);
      return yaml.asRecord(node, what, required, optional);
    },
    asChoice(node, what, choices) {
      // The choices under `use` are the design's own names.
      if (what !== 'use') note(choices);
      return yaml.asChoice(node, what, choices);
    },
  };
});

const filesIn = (folder, ending) =>
  readdirSync(packagePath(folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => packagePath(folder, name));
const sample = (name) => packagePath('test/core/input/samples', name);

const FORMATS = {
  spec: { load: loadIsa, files: [...filesIn('specs/isa', '.yaml'), sample('spec.yaml')] },
  design: { load: loadYaml, files: [...filesIn('specs/designs', '.yaml'), sample('part.yaml')] },
  adapter: {
    load: (adapter) => findAdapter('.', { adapter }),
    files: [...filesIn('examples', 'adapter.yaml'), sample('adapter.yaml')],
  },
  gate: { load: readGateFile, files: [sample('gate.yaml')] },
};

const ajv = new Ajv({ allowUnionTypes: true });
const schemas = readdirSync(packagePath('specs/schemas')).map((name) => {
  const schema = JSON.parse(readFileSync(packagePath('specs/schemas', name), 'utf8'));
  ajv.addSchema(schema, name);
  return schema;
});

/** Scalars get the types that an editor gives them. */
function complaints(format, text) {
  const [layout] = tidyYaml(text);
  return ajv.validate(`${format}.json`, parse(layout, { uniqueKeys: false })) ? '' : ajv.errorsText();
}

function described(schema) {
  if (typeof schema !== 'object' || schema === null) return [];
  const own = schema.additionalProperties === false ? Object.keys(schema.properties) : schema.enum;
  const isNames = own?.every((name) => typeof name === 'string');
  return [...(isNames ? [own.toSorted().join(' ')] : []), ...Object.values(schema).flatMap(described)];
}

test.each(Object.keys(FORMATS))('the %s schema accepts the bundled files', (format) => {
  for (const file of FORMATS[format].files) expect(complaints(format, readFileSync(file, 'utf8')), file).toBe('');
});

test.each([
  ['spec', 'instructions: { swab: { match: { op: 1 } } }', /required property 'do'/],
  ['design', 'memories: { DM: { holds: date } }', /allowed values/],
  ['adapter', 'registerwrite: {}', /additional properties/],
  ['gate', 'designs: [{ design: cpu, runs: many }]', /must be integer/],
])('the %s schema refuses %j', (format, text, message) => {
  expect(complaints(format, text)).toMatch(message);
});

test('the schemas have the same keys and choices as the loaders', () => {
  for (const { load, files } of Object.values(FORMATS)) {
    // The catalog is no profile by itself.
    for (const file of files.filter((name) => !name.endsWith('mips.yaml'))) load(file);
  }
  expect([...new Set(schemas.flatMap(described))].sort()).toEqual([...accepted].sort());
});
