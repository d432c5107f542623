// Figures with their units. Where the model names none, the figure stands alone.
import type { Model } from '../../model/model.js';
import type { Task } from '../../task/task.js';
import { figure } from '../../util/words.js';

type Measured = Pick<Model, 'units'>;

function withUnit(value: number, unit: string | undefined, digits?: number): string {
  return unit && Number.isFinite(value) ? `${figure(value, digits)} ${unit}` : figure(value, digits);
}

/** `12.5 m`. */
export function costText({ units }: Measured, cost: number, digits?: number): string {
  return withUnit(cost, units?.cost, digits);
}

/** `40 s`. */
export function durationText({ units }: Measured, duration: number, digits?: number): string {
  return withUnit(duration, units?.duration, digits);
}

/** What the cost is averaged over: `per cycle`, `per s` or `per unit of energy`. */
export function perText({ units }: Measured, { spec }: Pick<Task, 'spec'>): string {
  const per = spec.per?.trim();
  if (!per) return 'per cycle';
  return `per ${units?.duration ?? `unit of ${per}`}`;
}

/** `12.5 m per cycle`. */
export function rateText(model: Measured, task: Pick<Task, 'spec'>, rate: number, digits?: number): string {
  return `${costText(model, rate, digits)} ${perText(model, task)}`;
}

/** A duration of a task with `per` that stands in a sentence: `40 s`, or `40 units of energy`. */
export function spanText(model: Measured, { spec }: Pick<Task, 'spec'>, duration: number, digits?: number): string {
  const text = durationText(model, digits ? Number(duration.toPrecision(digits)) : duration);
  return model.units?.duration ? text : `${text} unit${text === '1' ? '' : 's'} of ${spec.per}`;
}
