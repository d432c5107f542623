import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { ShownWorld } from '../../../report/browser/world.js';
import type { Sketch } from '../../draft/outline.js';
import type { Picture, PlannerView } from '../../protocol.js';
import { ask } from '../api.js';
import { isToScale, type Lens, type MapSpot } from '../map/lens.js';
import { MapView } from '../map/map-view.js';
import { sketchBetween, SketchOutline } from '../map/sketch.js';
import { Callout } from '../widgets.js';
import { commandWord } from './feed.js';
import type { PanelProps } from './panels.js';
import { RobotMarks } from './robot-marks.js';

const RETRY_MILLISECONDS = 2000;
const MENU = { width: 170, rowHeight: 46, gap: 14 };

/** What the user can have done at a spot. No tap on the map commands the robot before one of these is picked. */
interface Offer {
  readonly spot: MapSpot;
  readonly title: string;
  readonly commands: readonly (readonly [title: string, command: string])[];
}

function offerAt(spot: MapSpot, lens: Lens): Offer | undefined {
  const name = lens.nameAt(spot);
  const ends = name === undefined ? lens.edgeAt(spot) : undefined;
  if (ends) {
    return {
      spot,
      title: ends.join(' – '),
      commands: [['Close this way', `close ${ends.map(commandWord).join(' ')}`]],
    };
  }
  // With decimals, a point cannot be taken for the name of a cell.
  const target = name === undefined ? spot.metres?.map((metres) => metres.toFixed(2)).join() : commandWord(name);
  if (target === undefined) return undefined;
  const commands: Offer['commands'] = [
    ['Go here', `goto ${target}`],
    ['Go here and wait', `goto ${target} wait`],
    ...(name === undefined ? [] : [['Close this place', `close ${target}`] as const]),
  ];
  return { spot, title: name ?? target.replace(',', ', '), commands };
}

function Menu({ lens, offer, onPick }: { lens: Lens; offer: Offer; onPick: (command?: string) => void }): JSX.Element {
  const { camera } = lens;
  const [x, y] = camera.toPixel(offer.spot.point);
  const height = MENU.rowHeight * (offer.commands.length + 1);
  const left = x + MENU.gap + MENU.width <= camera.width ? x + MENU.gap : Math.max(0, x - MENU.gap - MENU.width);
  const top = Math.max(0, Math.min(y - MENU.gap, camera.height - height));
  return (
    <div
      id="menu"
      role="dialog"
      aria-label="Commands here"
      style={{ left: `${left}px`, top: `${top}px`, width: `${MENU.width}px` }}
    >
      <div class="bar">
        <b>{offer.title}</b>
        <button class="end" aria-label="Cancel" onClick={() => onPick()}>
          ✕
        </button>
      </div>
      {offer.commands.map(([title, command]) => (
        <button onClick={() => onPick(command)}>{title}</button>
      ))}
    </div>
  );
}

/** The picture that the view's places are numbered for. */
function useWorld({ namespace, pictureId }: PlannerView): ShownWorld | undefined {
  const [loaded, setLoaded] = useState<{ id: string; world: ShownWorld }>();
  const [failures, setFailures] = useState(0);
  useEffect(() => {
    if (pictureId === '') return undefined;
    const left = new AbortController();
    ask<Picture>(`picture?planner=${encodeURIComponent(namespace)}`, undefined, { signal: left.signal })
      .then(({ data }) => ShownWorld.load(data))
      .then((world) => left.signal.aborted || setLoaded({ id: pictureId, world }))
      .catch(() => setTimeout(() => left.signal.aborted || setFailures(failures + 1), RETRY_MILLISECONDS));
    return () => left.abort();
  }, [namespace, pictureId, failures]);
  return loaded?.id === pictureId ? loaded.world : undefined;
}

export function LiveMap({ view, send }: PanelProps): JSX.Element {
  const world = useWorld(view);
  const [offer, setOffer] = useState<Offer>();
  const [isClosing, setClosing] = useState(false);
  const [box, setBox] = useState<Sketch>();
  if (view.pictureProblem) return <Callout kind="failure" text={`The map cannot be drawn: ${view.pictureProblem}`} />;
  if (!world) return <p class="aside">Waiting for the planner's map…</p>;

  const onDraw = (from: MapSpot, to: MapSpot | undefined, isDone: boolean): void => {
    const drawn = to && sketchBetween('box', from.metres!, to.metres!);
    setBox(isDone ? undefined : drawn);
    if (!isDone || !drawn) return;
    setClosing(false);
    send(`close box ${drawn.numbers.join(' ')}`);
  };
  const onPick = (command?: string): void => {
    setOffer(undefined);
    if (command) send(command);
  };
  const toggle = (): void => {
    setOffer(undefined);
    setClosing(!isClosing);
  };
  return (
    <MapView
      world={world}
      tools={
        isToScale(world) && (
          <button aria-pressed={isClosing} onClick={toggle}>
            Close an area
          </button>
        )
      }
      hint={
        isClosing
          ? 'Drag over the area to keep the robot out of.'
          : 'Click to send the robot somewhere, or to close a place.'
      }
      onTap={(spot, lens) => setOffer(isClosing ? undefined : offerAt(spot, lens))}
      onDraw={isClosing ? onDraw : undefined}
      popup={(lens) => offer && <Menu {...{ lens, offer, onPick }} />}
      marks={(lens) => (
        <>
          <RobotMarks lens={lens} view={view} />
          <g class="closed">{box && <SketchOutline lens={lens} sketch={box} />}</g>
          {offer && (
            <circle class="target" r={10} transform={`translate(${lens.camera.toPixel(offer.spot.point).join()})`} />
          )}
        </>
      )}
    />
  );
}
