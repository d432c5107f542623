import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ShownWorld } from '../../../report/browser/world.js';
import { freshName, withLabel, withSketchMoved, withStart, withZone } from '../../draft/edits.js';
import type { Sketch } from '../../draft/outline.js';
import { isGraph, isToScale, type Lens, type MapSpot } from '../map/lens.js';
import { MapView } from '../map/map-view.js';
import { sketchBetween, SketchOutline } from '../map/sketch.js';
import { Choice } from '../widgets.js';
import type { Draft } from './draft.js';
import { DraftMarks } from './draft-marks.js';

const TOOLS = { move: 'Move', site: 'Site', region: 'Region', zone: 'Zone', start: 'Start' };
const FORMS = { box: 'Box', circle: 'Circle', polygon: 'Polygon' };
const TOOL_HINTS = {
  move: 'Drag a handle to move a site or a corner. Drag the map to pan.',
  site: 'Click where the robot should go.',
  region: 'A region is an area that the task can name, to visit or to avoid.',
  zone: 'A zone is an area where moves are dearer, slower or one-way.',
  start: 'Click where the robot starts.',
};
const FORM_HINTS = {
  box: 'Drag from corner to corner.',
  circle: 'Drag from the centre outwards.',
  polygon: 'Click each corner, and then the first one again.',
};
const CLOSING_PIXELS = 14;

/** The map of the editor, with its tools. */
export function EditorMap(props: { draft: Draft; world: ShownWorld; labels: readonly string[] }): JSX.Element {
  const { draft, world, labels } = props;
  const outline = draft.outline.value;
  const [tool, setTool] = useState<keyof typeof TOOLS>(outline.formula || outline.hasOtherTask ? 'move' : 'site');
  const [form, setForm] = useState<keyof typeof FORMS>('box');
  const [unfinished, setUnfinished] = useState<Sketch>();
  const isArea = tool === 'region' || tool === 'zone';

  const add = (where: Sketch | string): void => {
    const name = freshName(tool, [...labels, ...outline.labels.map((label) => label.name), ...outline.otherNames]);
    setUnfinished(undefined);
    draft.change((text) => {
      if (tool === 'start') return withStart(text, where);
      return tool === 'zone' ? withZone(text, where as Sketch) : withLabel(text, name, where);
    });
  };
  const addCorner = (corner: readonly number[], lens: Lens): void => {
    const numbers = unfinished?.numbers ?? [];
    const gap = Math.hypot(corner[0] - numbers[0], corner[1] - numbers[1]) * lens.pixelsPerMetre;
    if (numbers.length >= 6 && gap < CLOSING_PIXELS) add(unfinished!);
    else setUnfinished({ kind: 'polygon', numbers: [...numbers, ...corner] });
  };
  const onTap = (spot: MapSpot, lens: Lens): void => {
    const where = isGraph(world) ? lens.nameAt(spot) : ({ kind: 'point', numbers: spot.metres! } as const);
    if (isArea && form === 'polygon') addCorner(spot.metres!, lens);
    else if (where !== undefined && (tool === 'site' || tool === 'start')) add(where);
  };
  const onDraw = (from: MapSpot, to: MapSpot | undefined, isDone: boolean): void => {
    const sketch = to && sketchBetween(form as 'box' | 'circle', from.metres!, to.metres!);
    if (isDone && sketch) add(sketch);
    else setUnfinished(sketch);
  };
  const picking =
    <Key,>(set: (key: Key) => void) =>
    (key: Key) => {
      set(key);
      setUnfinished(undefined);
    };
  const { move, site, start } = TOOLS;
  const hint = `${TOOL_HINTS[tool]} ${isArea ? FORM_HINTS[form] : ''}`;
  return (
    <MapView
      world={world}
      tools={
        <>
          <Choice
            name="Tool"
            titles={isToScale(world) ? TOOLS : { move, site, start }}
            value={tool}
            onPick={picking(setTool)}
          />
          {isArea && <Choice name="Shape" titles={FORMS} value={form} onPick={picking(setForm)} />}
        </>
      }
      hint={isGraph(world) ? hint.replace('Click where', 'Click the node where') : hint}
      onTap={onTap}
      onDraw={isArea && form !== 'polygon' ? onDraw : undefined}
      isPlacing={tool !== 'move'}
      marks={(lens) =>
        isToScale(world) && (
          <>
            <DraftMarks
              {...{ lens, outline, labels }}
              onMoved={tool === 'move' ? (sketch) => draft.change((text) => withSketchMoved(text, sketch)) : undefined}
            />
            {unfinished && (
              <g class="unfinished">
                <SketchOutline lens={lens} sketch={unfinished} />
                <circle class="dot" r={5} transform={`translate(${lens.pixelOf(unfinished.numbers).join()})`} />
              </g>
            )}
          </>
        )
      }
    />
  );
}
