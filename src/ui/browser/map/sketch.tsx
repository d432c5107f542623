import type { JSX } from 'preact';
import type { PagePoint } from '../../../report/page/data.js';
import type { Sketch } from '../../draft/outline.js';
import type { Lens } from './lens.js';

/** The points, in metres, by which a shape can be changed. */
export function handlesOf({ kind, numbers }: Sketch): PagePoint[] {
  const [x, y, radius] = numbers;
  if (kind === 'point') return [[x, y]];
  if (kind === 'circle')
    return [
      [x, y],
      [x + radius, y],
    ];
  return numbers.flatMap((own, index): PagePoint[] => (index % 2 ? [] : [[own, numbers[index + 1]]]));
}

export function withHandleAt<Moved extends Sketch>(sketch: Moved, handle: number, [x, y]: PagePoint): Moved {
  const { kind, numbers } = sketch;
  const radius = +Math.hypot(x - numbers[0], y - numbers[1]).toFixed(2);
  const isRim = kind === 'circle' && handle === 1;
  return { ...sketch, numbers: isRim ? numbers.with(2, radius) : numbers.with(2 * handle, x).with(2 * handle + 1, y) };
}

/** The box or circle of a drag. */
export function sketchBetween(kind: 'box' | 'circle', [x1, y1]: PagePoint, [x2, y2]: PagePoint): Sketch {
  if (kind === 'circle') return withHandleAt({ kind, numbers: [x1, y1, 0] }, 1, [x2, y2]);
  return { kind, numbers: [Math.min(x1, x2), Math.min(y1, y2), Math.max(x1, x2), Math.max(y1, y2)] };
}

/** The outline of an area. A point has none. */
export function SketchOutline({ lens, sketch }: { lens: Lens; sketch: Sketch }): JSX.Element | null {
  const { kind, numbers } = sketch;
  if (kind === 'point') return null;
  const [cx, cy] = lens.pixelOf(numbers);
  if (kind === 'circle') return <circle class="area" cx={cx} cy={cy} r={Math.abs(numbers[2]) * lens.pixelsPerMetre} />;
  const [x1, y1, x2, y2] = numbers;
  const corners =
    kind === 'box'
      ? [
          [x1, y1],
          [x2, y1],
          [x2, y2],
          [x1, y2],
        ]
      : handlesOf(sketch);
  return <polygon class="area" points={corners.map((corner) => lens.pixelOf(corner).join()).join(' ')} />;
}
