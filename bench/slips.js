/** More kinds of slip in Verilog, which take a look at the whole file. They have the form of `campaign/edits.js`. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The names of the file that differ from `name` in at most two letters. */
function lookAlikes(code, name) {
  const differences = (other) => [...other].filter((letter, index) => letter !== name[index]).length;
  const names = [...new Set(code.match(/`?\b[a-z]\w+/gi))];
  return names.filter((other) => other.length === name.length && other !== name && differences(other) <= 2).slice(0, 2);
}

const RULES = [
  ['signal', /(?<=(?:[=?:&|+]|if ?\() *)`?[a-z]\w{2,}(?=[^;\n]*[;?)])/gi, ([name], code) => lookAlikes(code, name)],
  [
    'dropped arm',
    /(?<=[=:]\s*)(?:\([^?:;]*\)|[^\s?:;=][^?:;\n]*?) *\? *[^?:;\n]+\s*:\s*/g,
    ([arm]) => (/^=|\[$/.test(arm) ? [] : ['']),
  ],
  ['dropped statement', /(?<=^[ \t]*)(?:[`\w']+ *: *)?\w+ *<?= *[^;\n]+;/gm, () => ['']],
  ['swapped arms', /(?<=\? *)([`\w']+)( *: *)([`\w']+)(?= *[;)])/g, ([, a, colon, b]) => [b + colon + a]],
  ['negated condition', /(?<=\bif *\()[^;\n]+(?=\) *(?:begin|$))/gm, ([test]) => [`!(${test})`]],
];

export const MORE_KINDS = RULES.map(([kind]) => kind);

export function moreEditsOf(folder, files = []) {
  return files
    .filter((file) => /\.s?v$/.test(file))
    .flatMap((file) => {
      const code = readFileSync(join(folder, file), 'latin1').replace(/\/\/.*|\/\*[\s\S]*?\*\//g, (part) =>
        part.replace(/[^\n]/g, '\0'),
      );
      return RULES.flatMap(([kind, pattern, replacements]) =>
        [...code.matchAll(pattern)]
          .filter(([before]) => !before.includes('\0'))
          .flatMap((match) => {
            const line = code.slice(0, match.index).split('\n').length;
            return replacements(match, code).map((after) => ({
              kind,
              file,
              line,
              offset: match.index,
              before: match[0],
              after,
            }));
          }),
      );
    });
}
