import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { INK, ROBOT, ZONE } from '../../../report/browser/colours.js';
import type { ShownWorld } from '../../../report/browser/world.js';
import type { Outline, PlacedSketch } from '../../draft/outline.js';
import { followDrag, type Lens, type MapSpot } from '../map/lens.js';
import { handlesOf, SketchOutline, withHandleAt } from '../map/sketch.js';

/** The colour that the picture gives a label. */
export function colourOfLabel(world: ShownWorld | undefined, label: string): string {
  return world?.data.labels.find(({ name, isPainted }) => isPainted && name === label)?.colour ?? INK;
}

interface MarkProps {
  readonly lens: Lens;
  /** Without it there are no handles. */
  readonly onMoved?: (sketch: PlacedSketch) => void;
}

function Mark(
  props: MarkProps & { sketch: PlacedSketch; name: string; colour: string; isNamed: boolean },
): JSX.Element {
  const { lens, onMoved, name } = props;
  const [dragged, setDragged] = useState<PlacedSketch>();
  const sketch = dragged ?? props.sketch;
  const grab = (press: PointerEvent, handle: number): void => {
    const at = ({ metres }: MapSpot): PlacedSketch => withHandleAt(props.sketch, handle, metres!);
    const drop = (spot?: MapSpot): void => {
      if (spot) onMoved!(at(spot));
      setDragged(undefined);
    };
    followDrag(lens, press, (spot) => setDragged(at(spot)), drop);
  };
  const pixels = handlesOf(sketch).map((handle) => lens.pixelOf(handle));
  const corners = sketch.kind === 'circle' ? pixels.slice(0, 1) : pixels;
  const [x, y] = [0, 1].map((axis) => corners.reduce((sum, pixel) => sum + pixel[axis], 0) / corners.length);
  const isPoint = sketch.kind === 'point';
  return (
    <g style={{ color: props.colour }} data-name={name}>
      <SketchOutline lens={lens} sketch={sketch} />
      {props.isNamed && (
        <text x={x} y={y - (sketch.kind === 'circle' || isPoint ? 16 : 0)}>
          {name}
        </text>
      )}
      {pixels.map((pixel, handle) => (
        <g transform={`translate(${pixel.join()})`}>
          {(isPoint || onMoved) && <circle class={isPoint ? 'dot' : 'corner'} r={isPoint ? 7 : 4} />}
          {onMoved && <circle class="handle" r={16} onPointerDown={(press) => grab(press, handle)} />}
        </g>
      ))}
    </g>
  );
}

/** The draft's own shapes. They show at once, while the picture under them waits for the plan. */
export function DraftMarks(props: MarkProps & { outline: Outline; labels: readonly string[] }): JSX.Element {
  const { lens, onMoved, outline, labels } = props;
  const zones = outline.zones.map(({ sketches }, index) => ({
    sketches,
    name: `zone ${index + 1}`,
    colour: ZONE,
    isNamed: true,
  }));
  const places = outline.labels.map(({ sketches, name }) => {
    return { sketches, name, colour: colourOfLabel(lens.world, name), isNamed: !labels.includes(name) };
  });
  const start = { sketches: outline.start ? [outline.start] : [], name: 'start', colour: ROBOT, isNamed: false };
  // A site at the start lies on top of it, since the start has a tool of its own.
  const marks = [...zones, start, ...places].flatMap(({ sketches, ...look }) =>
    sketches.map((sketch) => <Mark key={sketch.path.join()} {...{ ...look, sketch, lens, onMoved }} />),
  );
  return <>{marks}</>;
}
