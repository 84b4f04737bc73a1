import type { YamlNode } from '../../core/input/yaml.js';
import type { Design } from '../../isa/design/design.js';
import type { Netlist } from './netlist.js';
import { addPipeline } from './pipeline/section.js';

/**
 * Reads a further top-level section of a design. It is called before the controllers' signals are defined and
 * before any wire is built. What it returns is applied to the finished design.
 */
export type Section = (node: YamlNode, netlist: Netlist) => (design: Design) => Design;

export const SECTIONS: Record<string, Section> = { pipeline: addPipeline };
