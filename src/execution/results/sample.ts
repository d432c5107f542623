import { GrowingArray } from '../../util/arrays.js';

/** The figures are NaN if the count is 0. */
export interface SampleFigures {
  readonly count: number;
  readonly least: number;
  readonly mean: number;
  /** The least value that 95% do not exceed. */
  readonly p95: number;
  readonly most: number;
}

/** Numbers that were observed. */
export class Sample {
  private readonly values = new GrowingArray<Float64Array>(Float64Array);

  get count(): number {
    return this.values.length;
  }

  add(value: number): void {
    this.values.push(value);
  }

  figures(): SampleFigures {
    const { count } = this;
    const sorted = this.values.values.slice(0, count).sort();
    const at = (rank: number): number => sorted.at(rank) ?? NaN;
    const mean = sorted.reduce((sum, value) => sum + value, 0) / count;
    return { count, least: at(0), mean, p95: at(Math.ceil(0.95 * count) - 1), most: at(-1) };
  }
}
