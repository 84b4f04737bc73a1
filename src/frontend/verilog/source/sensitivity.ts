/** What an `always` block's event list makes of it, where synthesis would refuse the list or misread it. */
import { assignmentsIn, descendants, type Statement } from './statements.js';
import { separated, spell, splice, split, type Token } from './tokens.js';

const isEdge = ([first]: Token[]): boolean => first?.text === 'posedge' || first?.text === 'negedge';
const namesIn = (tokens: Token[]): string[] => tokens.filter(({ kind }) => kind === 'name').map(({ text }) => text);

/** `always @(clk) if (clk) ...` acts on one edge. */
function testedEdge({ head, children }: Statement): Token[] | undefined {
  let [inner] = children;
  while (inner.kind === 'block' && inner.children.length === 1) [inner] = inner.children;
  if (head.length !== 1 || !/cl(oc)?k/i.test(head[0].text) || inner.kind !== 'if' || inner.children.length > 1)
    return undefined;
  const test = spell(inner.head)
    .replace(head[0].text, '@')
    .replace(/\d*'[bdh]| /g, '');
  const edge = /^@(==1|!=0)?$/.test(test) ? 'posedge' : /^([!~]@|@==0|@!=1)$/.test(test) ? 'negedge' : undefined;
  return edge && splice(head[0], edge, head);
}

/**
 * A list of both edges and levels is combinational if the levels tell all that the block computes from. It is clocked
 * if they only steer it, as a reset does. Otherwise it stays, for Yosys to refuse.
 */
export function classify(
  body: Statement,
  declarations: { name: Token; keywords: Token[] }[],
): { kind: 'clocked' | 'combinational'; events?: Token[] } {
  if (body.kind !== 'timed') return { kind: 'combinational' };
  const events = split(body.head, ',', 'or');
  const [edges, levels] = [events.filter(isEdge), namesIn(events.filter((event) => !isEdge(event)).flat())];
  if (edges.length === 0) {
    const edge = testedEdge(body);
    return { kind: edge ? 'clocked' : 'combinational', events: edge };
  }
  if (levels.length === 0) return { kind: 'clocked' };
  const assignments = assignmentsIn(body);
  const temporaries = assignments.filter(({ blocking }) => blocking).flatMap(({ targets }) => namesIn(targets));
  const signals = declarations
    .filter(({ keywords }) => !/param|integer/.test(spell(keywords)))
    .map(({ name }) => name.text);
  const isUnlisted = (name: string): boolean =>
    signals.includes(name) && !levels.includes(name) && !temporaries.includes(name);
  const heads = (kind: string): string[] =>
    namesIn(descendants(body).flatMap((each) => (each.kind === kind ? each.head : [])));
  const data = assignments.flatMap(({ left, right }) => namesIn([...left.slice(1), ...right]));
  const tested = [...heads('if'), ...heads('case')];
  const counts = assignments.some(({ targets, right }) =>
    namesIn(targets).some((name) => namesIn(right).includes(name)),
  );
  const combinational = { kind: 'combinational', events: splice(edges[0][0], '*') } as const;
  if (!counts && ![...data, ...tested].some(isUnlisted)) return combinational;
  if (levels.every((name) => heads('if').includes(name) && !data.includes(name) && !heads('case').includes(name)))
    return { kind: 'clocked', events: separated(edges) };
  const readsEdge = namesIn(edges.flat()).some((name) => tested.includes(name));
  return counts || readsEdge || data.some(isUnlisted) ? { kind: 'clocked' } : combinational;
}
