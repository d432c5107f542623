import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { ROUTE } from '../../../report/browser/colours.js';
import type { Stretch } from '../../../report/page/data.js';
import { Callout } from '../widgets.js';
import type { Draft } from './draft.js';
import { EditorMap } from './editor-map.js';
import { PlacesPanel } from './places-panel.js';
import { PlanPanel } from './plan-panel.js';
import { TaskPanel } from './task-panel.js';

export function SaveBar({ draft }: { draft: Draft }): JSX.Element {
  const { name, version } = draft.base.value;
  const isSaved = version !== '' && !draft.isChanged.value;
  return (
    <>
      <span id="file">
        <b>{name}</b> <span class="aside">{isSaved ? 'saved' : 'not saved'}</span>
      </span>
      <div class="buttons end">
        <button disabled={draft.past.value.length === 0} onClick={() => draft.undo()}>
          Undo
        </button>
        <button disabled={draft.undone.value.length === 0} onClick={() => draft.redo()}>
          Redo
        </button>
        <button class="primary" disabled={isSaved} onClick={() => void draft.save()}>
          Save
        </button>
      </div>
      <div id="alerts" role="alert">
        {draft.complaint.value && <Callout kind="failure" text={draft.complaint.value} />}
        {draft.isOvertaken.value && <Overtaken draft={draft} />}
      </div>
    </>
  );
}

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function Overtaken({ draft }: { draft: Draft }): JSX.Element {
  const { name } = draft.base.value;
  return (
    <div class="callout warning bar">
      <span>The file has changed on disk since you began, and this page will not save over it.</span>
      <button onClick={() => download(name, draft.text.value)}>Download my version</button>
      <button onClick={() => void draft.reload()}>Drop my changes and reload</button>
    </div>
  );
}

const ROUTE_NAMES = { approach: 'way in', cycle: 'likeliest cycle', detour: 'detour', failure: 'defeats the task' };

function RouteLegend({ routes }: { routes: readonly Stretch[] }): JSX.Element {
  return (
    <ul id="legend" class="aside">
      {[...new Set(routes.map(({ role }) => role))].map((role) => (
        <li>
          <i class="line" style={{ background: ROUTE[role] }} />
          {ROUTE_NAMES[role]}
        </li>
      ))}
    </ul>
  );
}

export function Editor({ draft }: { draft: Draft }): JSX.Element {
  const shown = draft.shown.value;
  const { isReadable } = draft.outline.value;
  const details = useRef<HTMLDetailsElement>(null);
  // Only the text can mend the text. It stays open when that is done, since the user is typing in it.
  useEffect(() => void (details.current!.open ||= !isReadable), [isReadable]);
  const missing = draft.isPlanning.value ? 'Reading the map…' : 'There is no map to show until the fault is mended.';
  return (
    <main aria-busy={draft.isPlanning.value}>
      <div class="column">
        <section id="map">
          {shown ? <EditorMap draft={draft} {...shown} /> : <p class="aside">{missing}</p>}
          {shown && <RouteLegend routes={shown.world.data.routes} />}
        </section>
        <PlacesPanel draft={draft} />
        <section class="last">
          <details ref={details}>
            <summary>The mission's text, for jobs, variables and all else</summary>
            <textarea
              id="text"
              aria-label="The mission's text"
              rows={24}
              wrap="off"
              spellcheck={false}
              autocapitalize="off"
              value={draft.text.value}
              onInput={({ currentTarget }) => draft.change(() => currentTarget.value, 'text')}
            />
          </details>
        </section>
      </div>
      <div class="column side">
        <TaskPanel draft={draft} />
        <PlanPanel draft={draft} />
      </div>
    </main>
  );
}
