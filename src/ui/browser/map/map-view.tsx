import { useSignal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { Camera } from '../../../report/browser/camera.js';
import { showScaleBar } from '../../../report/browser/legend.js';
import { Pen } from '../../../report/browser/painters/pen.js';
import { painterOf } from '../../../report/browser/viewer.js';
import type { Bounds, ShownWorld } from '../../../report/browser/world.js';
import { followDrag, hasMoved, Lens, type MapSpot } from './lens.js';

interface MapProps {
  readonly world: ShownWorld;
  readonly tools: ComponentChildren;
  readonly hint: string;
  /** SVG to draw over the picture. */
  readonly marks: (lens: Lens) => ComponentChildren;
  /** HTML to show over that. */
  readonly popup?: (lens: Lens) => ComponentChildren;
  readonly onTap: (spot: MapSpot, lens: Lens) => void;
  /** If given, a drag draws instead of panning. It is told of each move, and of the end, or of nothing if cancelled. */
  readonly onDraw?: (from: MapSpot, to: MapSpot | undefined, isDone: boolean) => void;
  /** Whether a double click is two clicks, and no zoom. */
  readonly isPlacing?: boolean;
}

function Frame({ bounds, ...props }: MapProps & { bounds: Bounds }): JSX.Element {
  const { world, onDraw } = props;
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const press = useRef<PointerEvent | undefined>(undefined);
  const pointer = useSignal('');
  const [camera, setCamera] = useState<Camera>();
  const [moves, setMoves] = useState(0);
  const painter = useMemo(() => painterOf(world), [world]);
  useLayoutEffect(() => {
    const made = new Camera(frame.current!, bounds, painter.padding, () => setMoves((count) => count + 1));
    const observer = new ResizeObserver(() => made.fit());
    observer.observe(frame.current!);
    made.fit();
    setCamera(made);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    if (!camera) return;
    painter.paint(new Pen(canvas.current!, camera.width, camera.height), camera, { measure: 'policy' });
    showScaleBar(world, camera.scale);
  }, [painter, camera, moves]);

  const lens = camera && new Lens(world, camera);
  const onPress = (event: PointerEvent): void => {
    press.current = event;
    if (!lens || !onDraw) return;
    const from = lens.spotOf(event);
    const report = (isDone: boolean) => (to?: MapSpot) => onDraw(from, to, isDone);
    followDrag(lens, event, report(false), report(true));
  };
  const onClick = (event: MouseEvent): void => {
    if (lens && press.current && !hasMoved(press.current, event)) props.onTap(lens.spotOf(event), lens);
    press.current = undefined;
  };
  const onMove = (event: PointerEvent): void => {
    const metres = lens?.spotOf(event).metres;
    pointer.value = metres ? `x ${metres[0].toFixed(2)}, y ${metres[1].toFixed(2)}` : '';
  };
  const [left, bottom, right, top] = bounds;
  return (
    <>
      <div class="bar">
        {props.tools}
        <div class="buttons zoom">
          <button aria-label="Zoom in" onClick={() => camera?.zoom(2)}>
            +
          </button>
          <button aria-label="Zoom out" onClick={() => camera?.zoom(0.5)}>
            −
          </button>
          <button onClick={() => camera?.fit()}>Fit</button>
        </div>
      </div>
      <div id="picture" ref={frame} style={{ aspectRatio: String(Math.min(3, (right - left) / (top - bottom) || 3)) }}>
        <canvas ref={canvas} role="img" aria-label="The map" />
        <svg
          id="marks"
          class={onDraw ? 'drawing' : ''}
          onPointerDown={onPress}
          onPointerMove={onMove}
          onPointerLeave={() => (pointer.value = '')}
          onClick={onClick}
          onDblClick={(event) => props.isPlacing && event.stopPropagation()}
        >
          {lens && props.marks(lens)}
        </svg>
        {lens && props.popup?.(lens)}
      </div>
      <div class="under aside">
        <span id="hint">{props.hint}</span>
        <span id="pointer">{pointer}</span>
        <span id="scale" />
      </div>
    </>
  );
}

/** Room to see the outer walls, and to draw an area right up to them. */
function withMargin([left, bottom, right, top]: Bounds): Bounds {
  const margin = 0.03 * Math.max(right - left, top - bottom);
  return [left - margin, bottom - margin, right + margin, top + margin];
}

/** The report's picture, with marks of the page's own. It keeps its zoom for as long as new pictures cover the same. */
export function MapView(props: MapProps): JSX.Element {
  const bounds = useMemo(() => withMargin(props.world.bounds()), [props.world]);
  return <Frame key={`${props.world.data.ground.type} ${bounds.join()}`} bounds={bounds} {...props} />;
}
