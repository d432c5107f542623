// The parts of a mission that the editor shows, read from its text. Judging them is left to the planner.
import { InputError } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';
import { contentAt, contentOf, entriesOf, itemsOf, parseLeniently, type KeyPath } from './document.js';

export const LABELS = ['model', 'labels'] as const;
export const ZONES = ['model', 'zones'] as const;
export const INITIAL = ['model', 'initial'] as const;
export const FORMULA = ['task', 'formula'] as const;
export const OPTIMIZE = ['task', 'optimize'] as const;
export const ZONE_EFFECTS = ['price', 'speed', 'one_way', 'risk', 'if'] as const;

const FEWEST_NUMBERS = { point: 2, circle: 3, box: 4, polygon: 6 } as const;

/** A shape, with its numbers as the mission has them. Those of a polygon are x and y by turns. */
export interface Sketch {
  readonly kind: keyof typeof FEWEST_NUMBERS;
  readonly numbers: readonly number[];
}

export interface PlacedSketch extends Sketch {
  /** Of the numbers. */
  readonly path: KeyPath;
}

export interface Outline {
  /** Whether the text is valid YAML. */
  readonly isReadable: boolean;
  readonly formula: string;
  readonly optimize: string;
  /** Whether an automaton, a task file or a cycle alone stands in for a formula. */
  readonly hasOtherTask: boolean;
  readonly start?: PlacedSketch;
  readonly labels: readonly {
    readonly name: string;
    readonly states: readonly string[];
    readonly sketches: readonly PlacedSketch[];
  }[];
  readonly zones: readonly {
    readonly sketches: readonly PlacedSketch[];
    readonly effects: readonly (readonly [key: string, value: string])[];
  }[];
  /** Jobs and variables. */
  readonly otherNames: readonly string[];
}

function placed(kind: Sketch['kind'], content: unknown, path: KeyPath): PlacedSketch[] {
  const numbers = itemsOf(content).flat().map(Number);
  return numbers.length >= FEWEST_NUMBERS[kind] && numbers.every(Number.isFinite) ? [{ kind, numbers, path }] : [];
}

function sketchesOf(content: unknown, path: KeyPath): PlacedSketch[] {
  if (Array.isArray(content)) return content.flatMap((item, index) => sketchesOf(item, [...path, index]));
  const kinds = Object.keys(FEWEST_NUMBERS) as Sketch['kind'][];
  return kinds.flatMap((kind) => placed(kind, contentAt(content, [kind]), [...path, kind]));
}

export function outlineOf(text: string): Outline {
  const document = parseLeniently(text);
  const read = attempt(() => contentOf(document));
  const at = (path: KeyPath): unknown => (read instanceof InputError ? undefined : contentAt(read, path));
  const textAt = (path: KeyPath): string => (typeof at(path) === 'string' ? (at(path) as string) : '');
  return {
    isReadable: document.errors.length === 0 && read instanceof Map,
    formula: textAt(FORMULA),
    optimize: textAt(OPTIMIZE),
    hasOtherTask: ['automaton', 'file', 'optimize', 'per'].some((key) => textAt(['task', key]) !== ''),
    start: placed('point', at(INITIAL), INITIAL).at(0) ?? sketchesOf(at(INITIAL), INITIAL).at(0),
    labels: entriesOf(at(LABELS)).map(([name, label]) => ({
      name,
      states: [label].flat().filter((item) => typeof item === 'string'),
      sketches: sketchesOf(label, [...LABELS, name]),
    })),
    zones: itemsOf(at(ZONES)).map((zone, index) => ({
      sketches: sketchesOf(zone, [...ZONES, index]),
      effects: ZONE_EFFECTS.filter((key) => at([...ZONES, index, key]) !== undefined).map((key) => [
        key,
        textAt([...ZONES, index, key]),
      ]),
    })),
    otherNames: ['jobs', 'variables'].flatMap((key) => entriesOf(at(['model', key])).map(([name]) => name)),
  };
}
