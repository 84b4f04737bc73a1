import { posix } from 'node:path';

export const LAYERS = 'core isa engine frontend trial discover analysis report job cli'.split(' ');

/** For each file, the files that it imports: statically, dynamically or for their types alone. */
export function importGraph(sources) {
  const importsOf = (file, text) =>
    [...text.matchAll(/(?:from |import |import\()'(\.[^']+)\.js'/g)].map(([, path]) =>
      posix.join(posix.dirname(file), `${path}.ts`),
    );
  return new Map(Object.entries(sources).map(([file, text]) => [file, importsOf(file, text)]));
}

/** The files at the top of `src/` are the package's faces, and come after every layer. */
function rankOf(file) {
  return file.includes('/') ? LAYERS.indexOf(file.split('/')[0]) : LAYERS.length;
}

export function upwardImports(graph) {
  return [...graph].flatMap(([file, imports]) =>
    imports.filter((target) => rankOf(target) > rankOf(file)).map((target) => `${file} > ${target}`),
  );
}

export function circles(graph) {
  const found = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) found.push([...path.slice(path.indexOf(file)), file].join(' > '));
    else if (!done.has(file)) {
      for (const target of new Set(graph.get(file))) visit(target, [...path, file]);
      done.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return found;
}
