/** Which output pin is which, in the interface that courses prescribe. */
import { portOffsets } from '../../frontend/logisim/appearance.js';
import { topToBottom } from '../../frontend/logisim/geometry.js';
import { type Circuit, type Component, isOutput, pinsOf } from '../../frontend/logisim/project.js';

/** From top to bottom. Classic circuits have no `pc`, and their `MemAddr` is a word index. */
const ROLES = {
  Instr: { label: /^inst(r|ruction)?$/, widths: [32, 32] },
  pc: { label: /^pc(out)?$/, widths: [32, 32] },
  RegWrite: { label: /^(reg|grf|gpr|rf)(write|wr|w)(en|enable|e)?$/, widths: [1, 1] },
  RegAddr: { label: /^(reg|grf|gpr|rf)(write|w)?addr(ess)?$/, widths: [5, 5] },
  RegData: { label: /^(reg|grf|gpr|rf)((write|w)?data|wd)$/, widths: [32, 32] },
  MemWrite: { label: /^(mem|dm)(write|wr|w)(en|enable|e)?$/, widths: [1, 1] },
  MemAddr: { label: /^(mem|dm)(write|w)?addr(ess)?$/, widths: [2, 32] },
  MemData: { label: /^(mem|dm)((write|w)?data|wd)$/, widths: [32, 32] },
};
export type Role = keyof typeof ROLES;
type Roles = Partial<Record<Role, Component>>;

const ALL_ROLES = Object.keys(ROLES) as Role[];

function fits(role: Role, pin: Component): boolean {
  const [min, max] = ROLES[role].widths;
  const width = pin.attributes.width(1);
  return width >= min && width <= max;
}

function byLabel(pins: Component[], labelOf: (pin: Component) => string): Roles {
  const isNamed = (role: Role, pin: Component): boolean =>
    ROLES[role].label.test(
      labelOf(pin)
        .toLowerCase()
        .replace(/[\s_-]/g, ''),
    ) && fits(role, pin);
  return Object.fromEntries(
    ALL_ROLES.flatMap((role) => pins.filter((pin) => isNamed(role, pin)).map((pin) => [role, pin])),
  );
}

/** Gives the pins, in order, the roles that no label has taken, if their widths allow just that. */
function byPosition(pins: Component[], labelled: Roles): Roles | undefined {
  const open = ALL_ROLES.filter((role) => !labelled[role]);
  const roles = open.length === pins.length ? open : open.filter((role) => role !== 'pc');
  if (roles.length !== pins.length || !roles.every((role, i) => fits(role, pins[i]))) return undefined;
  return { ...labelled, ...Object.fromEntries(roles.map((role, i) => [role, pins[i]])) };
}

/** A judge plugs the circuit in by its appearance, so that order counts first; then the order on the canvas. */
function orders(circuit: Circuit): Component[][] {
  const onBox = [...portOffsets(circuit)].sort((a, b) => topToBottom(a[1], b[1])).map(([pin]) => pin);
  const onCanvas = pinsOf(circuit).sort((a, b) => topToBottom(a.location, b.location));
  return [onBox, onCanvas].map((pins) => pins.filter((pin) => isOutput(pin) && pin.label !== 'halt'));
}

/** By label, else by position and width, else by `tunnelLabel`. */
export function matchPins(circuit: Circuit, tunnelLabel = (_pin: Component) => ''): Roles {
  const outputs = pinsOf(circuit).filter(isOutput);
  const labelled = byLabel(outputs, ({ label }) => label);
  for (const order of orders(circuit)) {
    const open = order.filter((pin) => !Object.values(labelled).includes(pin));
    const roles =
      byPosition(open, labelled) ??
      byPosition(
        open.filter(({ label }) => !label),
        labelled,
      );
    if (roles) return roles;
  }
  return { ...byLabel(outputs, tunnelLabel), ...labelled };
}
