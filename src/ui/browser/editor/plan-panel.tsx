import type { JSX } from 'preact';
import type { PlanPreview } from '../../protocol.js';
import { Callout } from '../widgets.js';
import type { Draft } from './draft.js';

function PlanText({ status, verdict, formula, explanation, warnings, notes, facts }: PlanPreview): JSX.Element {
  return (
    <>
      <p id="verdict" class={status}>
        {verdict}
      </p>
      <p class="formula">{formula}</p>
      {explanation && <Callout kind="failure" text={explanation} />}
      {warnings.map((text) => (
        <Callout kind="warning" text={text} />
      ))}
      {notes.map((text) => (
        <Callout kind="note" text={text} />
      ))}
      <dl>
        {facts.map(([title, text]) => (
          <>
            <dt>{title}</dt>
            <dd>{text}</dd>
          </>
        ))}
      </dl>
    </>
  );
}

export function PlanPanel({ draft }: { draft: Draft }): JSX.Element {
  const outcome = draft.outcome.value;
  const isPlanning = draft.isPlanning.value;
  return (
    <section aria-label="Plan">
      <h2>Plan {isPlanning && <span class="aside">planning…</span>}</h2>
      <div class={isPlanning ? 'stale' : ''} aria-live="polite">
        {typeof outcome === 'object' && <PlanText {...outcome} />}
        {typeof outcome === 'string' && <Callout kind="failure" text={outcome} />}
        {outcome === undefined && !isPlanning && <p class="aside">It will show here, once there is a task.</p>}
      </div>
    </section>
  );
}
