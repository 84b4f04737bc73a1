/** Logisim's forks keep its file format, but move the ports of components and change what an absent attribute means. */

export interface Dialect {
  /** `italian` is Logisim ITA, on which the editions of some Chinese universities are based. */
  fork: 'classic' | 'evolution' | 'italian';
  /** 3.6.1 is 30601. */
  version: number;
}

export const CLASSIC: Dialect = { fork: 'classic', version: 20701 };

/** `source` is the version that saved a file, and `comment` the text that says what to open it with. */
export function dialectOf(source: string, comment: string): Dialect {
  const [major, minor = 0, patch = 0] = (source.match(/\d{1,4}/g) ?? ['0']).map(Number);
  const version = major * 10_000 + minor * 100 + patch;
  if (/logisim-evolution/i.test(comment) || major > 2) return { fork: 'evolution', version };
  return { fork: version > 20702 ? 'italian' : 'classic', version };
}

export function isEvolution({ fork, version }: Dialect, since = 0): boolean {
  return fork === 'evolution' && version >= since;
}

type Defaults = [kinds: RegExp, attributes: Record<string, string | false>][];

function evolutionDefaults(version: number): Defaults {
  return [
    [/ (Gate|Parity)$/, { inputs: '2' }],
    [/plexer$/, { enable: version > 30601 && 'false' }],
    [/plexer$|coder$/, { disabled: '0' }],
    [/^Bit Extender$/, { type: 'sign' }],
    [/^Pin$/, { tristate: 'false' }],
    [/^Multiplier$/, { mode: 'unsigned' }],
    [/^Divider$/, { mode: version >= 30000 && 'unsigned' }],
    [/^(Register|Counter|RAM|ROM|.* Flip-Flop)$/, { appearance: 'logisim_evolution' }],
    [/^RAM$/, { databus: version < 30000 ? 'bidir' : 'bibus' }],
  ];
}

function italianDefaults(version: number): Defaults {
  const splitterWays = version >= 21100 && '4';
  return [
    [/^(N?AND|X?N?OR) Gate$|Parity$/, { inputs: '2', size: '30' }],
    [/^Splitter$/, { fanout: splitterWays, incoming: splitterWays }],
    [/^Multiplier$/, { mode: 'unsigned' }],
    [/^(Register|RAM|ROM)$/, { Select: 'low' }],
    [/^Counter$/, { behavior: version >= 21403 && 'new' }],
    [/ Flip-Flop$/, version >= 21000 ? { NewFFLayout: 'true', 'Pre/Clr Positions': 'ABOVE_BELOW' } : {}],
  ];
}

/** The attributes of a built-in component whose defaults are not those of Logisim 2.7.1. */
export function defaultsOf({ fork, version }: Dialect, kind: string): [name: string, text: string][] {
  const defaults = fork === 'classic' ? [] : (fork === 'evolution' ? evolutionDefaults : italianDefaults)(version);
  const entries = defaults.flatMap(([kinds, attributes]) => (kinds.test(kind) ? Object.entries(attributes) : []));
  return entries.filter((entry): entry is [string, string] => entry[1] !== false);
}
