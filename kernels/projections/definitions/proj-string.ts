// PROJ strings, which are also the form to which WKT and EPSG codes are reduced.

import { RADIANS } from '../geodesy/angles.js';
import type { MethodParameters } from '../method.js';
import { ProjectionError, suggest } from './error.js';

/** The values of a definition by name. A switch has the empty string. */
export type Values = ReadonlyMap<string, string>;

const ALIASES = new Map([
  ['k', 'k_0'],
  ['no_off', 'no_uoff'],
]);

/** Parameters that say nothing about horizontal positions. */
const INERT = new Set('no_defs wktext type title vunits vto_meter geoidgrids geoid_crs'.split(' '));

/** Tools write these for any method, and at these values they change nothing. */
const NEUTRAL = new Map([
  ['lat_0', 0],
  ['lat_1', 0],
  ['lat_2', 0],
  ['lat_ts', 0],
]);

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const SEXAGESIMAL = /^([+-]?)([\d.]+)(?:[d°](?:([\d.]+)(?:['′](?:([\d.]+)["″]?)?)?)?)?([nsew]?)$/i;

/** Splits a PROJ string. The plus signs are optional, as they are in PROJ. */
export function parseProjString(text: string): Values {
  const values = new Map<string, string>();
  const joined = text.replace(/\s*=\s*(?![\s+]*[a-z]\w*\s*=)/gi, '=').replace(/,\s+/g, ',');
  const untitled = joined.replace(/\+?title=("[^"]*"|[^+]*(?=\+)|\S*)/, '');
  for (const word of untitled.split(/\s+/).filter(Boolean)) {
    const [, key, value = ''] = /^\+?([a-z]\w*)(?:=(.*))?$/i.exec(word) ?? [];
    if (!key)
      throw new ProjectionError(`Cannot read "${word}". Write each parameter as +name=value.`);
    const name = ALIASES.get(key) ?? key;
    if (name === 'step' || (name === 'proj' && value === 'pipeline')) {
      throw new ProjectionError(
        'PROJ pipelines are not supported. Give the source and the target to createTransformer.',
      );
    }
    if ((values.get(name) ?? value) !== value)
      throw new ProjectionError(`+${name} is both ${values.get(name)} and ${value}. Remove one.`);
    values.set(name, value);
  }
  return values;
}

/** The PROJ string with these values. */
export function formatProjString(values: Values): string {
  return [...values].map(([name, value]) => `+${name}${value && `=${value}`}`).join(' ');
}

/** A decimal number, or NaN. `Number` alone would also take '', '0x10' and 'Infinity'. */
export function parseDecimal(text: string): number {
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : NaN;
}

/** The degrees in `-12.5`, `12d30'W` or `0.218r`, or NaN. */
export function parseDegrees(text: string): number {
  if (DECIMAL.test(text)) return parseDecimal(text);
  if (/r$/i.test(text)) return parseDecimal(text.slice(0, -1)) / RADIANS;
  const [, sign, degrees, minutes = '0', seconds = '0', side] = SEXAGESIMAL.exec(text) ?? [];
  if (!degrees || (sign === '-' && side)) return NaN;
  const size = Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600;
  return sign === '-' || /[sw]/i.test(side) ? -size : size;
}

/** Reads a definition's values, and remembers which were asked for. */
export class ParameterReader implements MethodParameters {
  readonly #asked = new Set<string>();

  constructor(readonly values: Values) {}

  has(name: string): boolean {
    this.#asked.add(name);
    return this.values.has(name);
  }

  flag(name: string): boolean {
    const text = this.text(name, 'false');
    if (/^(|t|true|f|false)$/i.test(text)) return !/^f/i.test(text);
    throw new ProjectionError(
      `+${name} is a switch, but is given "${text}". Write +${name} alone.`,
    );
  }

  text(name: string, fallback?: string): string {
    const text = this.has(name) ? this.values.get(name) : fallback;
    if (text !== undefined) return text;
    throw new ProjectionError(`+proj=${this.values.get('proj')} needs +${name}. Add it.`);
  }

  number(name: string, fallback?: number): number {
    return this.#parse(name, fallback, parseDecimal, 'a number, such as 0.5');
  }

  /** An angle in degrees, as the fallback is. */
  degrees(name: string, fallback?: number): number {
    return this.#parse(name, fallback, parseDegrees, `an angle, such as -12.5 or 12d30'W`);
  }

  angle(name: string, fallback?: number): number {
    return !this.has(name) && fallback !== undefined ? fallback : this.degrees(name) * RADIANS;
  }

  latitude(name: string, fallback?: number): number {
    const phi = this.angle(name, fallback);
    if (Math.abs(phi) <= Math.PI / 2 + 1e-12)
      return Math.abs(phi) < Math.PI / 2 - 1e-12 ? phi : (Math.sign(phi) * Math.PI) / 2;
    throw new ProjectionError(
      `+${name}=${this.values.get(name)} is not a latitude. Give one from -90 to 90.`,
    );
  }

  /** Refuses the parameters that nothing has asked for. */
  finish(): void {
    for (const [name, value] of this.values) {
      if (this.#asked.has(name) || INERT.has(name)) continue;
      if (NEUTRAL.get(name) === parseDegrees(value)) continue;
      const others = [...this.#asked].filter((other) => !this.values.has(other));
      const advice = NEUTRAL.has(name) ? 'Remove it.' : suggest(name, others);
      throw new ProjectionError(
        `+proj=${this.values.get('proj')} has no parameter +${name}. ${advice}`,
      );
    }
  }

  #parse(
    name: string,
    fallback: number | undefined,
    parse: (text: string) => number,
    expected: string,
  ): number {
    if (!this.has(name) && fallback !== undefined) return fallback;
    const value = parse(this.text(name));
    if (!Number.isNaN(value)) return value;
    throw new ProjectionError(`Cannot read +${name}=${this.text(name)}. Give ${expected}.`);
  }
}
