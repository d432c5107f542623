import type { JSX } from 'preact';
import type { PlannerView } from '../../protocol.js';
import { isToScale, type Lens } from '../map/lens.js';
import { SketchOutline } from '../map/sketch.js';

function Robot({ lens, view: { place, pose, state } }: { lens: Lens; view: PlannerView }): JSX.Element | null {
  const exact = isToScale(lens.world) ? pose : null;
  if (!exact && place < 0) return null;
  const [x, y] = exact ? lens.pixelOf(exact) : lens.pixelOfPlace(place);
  const ahead = exact && lens.pixelOf([exact[0] + Math.cos(exact[2]), exact[1] + Math.sin(exact[2])]);
  const degrees = ahead ? (180 / Math.PI) * Math.atan2(ahead[1] - y, ahead[0] - x) : 0;
  return (
    <g id="robot" data-state={state} transform={`translate(${x},${y}) rotate(${degrees})`}>
      <circle class="halo" r={16} />
      <circle r={9} />
      {ahead && <path d="M6 0L-3 5V-5Z" />}
    </g>
  );
}

/** What is closed, the way ahead, and the robot. */
export function RobotMarks({ lens, view }: { lens: Lens; view: PlannerView }): JSX.Element {
  const hasMetres = isToScale(lens.world);
  const boxes = hasMetres ? view.closures.filter(({ box }) => box.length === 4) : [];
  const route = hasMetres ? view.route.map((point) => lens.pixelOf(point).join()) : [];
  return (
    <>
      <polyline id="route" points={route.join(' ')} />
      <g class="closed">
        {boxes.map(({ box }) => (
          <SketchOutline lens={lens} sketch={{ kind: 'box', numbers: box }} />
        ))}
        {view.closedPlaces.map((places) => {
          const ends = places.map((place) => lens.pixelOfPlace(place));
          const middle = [0, 1].map((axis) => (ends[0][axis] + ends.at(-1)![axis]) / 2);
          return (
            <g class="sign" transform={`translate(${middle.join()})`}>
              <circle r={10} />
              <path d="M-6 0H6" />
            </g>
          );
        })}
      </g>
      <Robot lens={lens} view={view} />
    </>
  );
}
