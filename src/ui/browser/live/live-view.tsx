import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { PlannerView } from '../../protocol.js';
import { UNREACHABLE } from '../api.js';
import { Callout } from '../widgets.js';
import { CostPanel } from './cost-panel.js';
import type { FleetFeed } from './feed.js';
import { LiveMap } from './live-map.js';
import { ClosuresPanel, CommandPanel, phaseOf, StatusPanel, VariablesPanel } from './panels.js';

/** The planners, and the buttons that stop and start the one that is shown. */
export function PlannerBar({ feed }: { feed: FleetFeed }): JSX.Element {
  const shown = feed.shown.value;
  const urgent = shown?.phase === 'paused' ? 'resume' : 'pause';
  return (
    <>
      <nav class="buttons" aria-label="Planners">
        {feed.planners.value.map((view) => (
          <button
            key={view.namespace}
            title={phaseOf(view)}
            aria-pressed={view.namespace === feed.chosen.value}
            onClick={() => feed.choose(view.namespace)}
          >
            <i class={`lamp ${phaseOf(view)} ${view.warnings.length > 0 ? 'warned' : ''}`} />
            {view.namespace === '/' ? 'robot' : view.namespace}
          </button>
        ))}
      </nav>
      {shown && (
        <div class="buttons end">
          {Object.entries({ pause: 'Pause', resume: 'Resume' }).map(([command, title]) => (
            <button
              class={command === urgent ? 'primary' : ''}
              onClick={() => void feed.send(shown.namespace, command)}
            >
              {title}
            </button>
          ))}
        </div>
      )}
      <div id="alerts" role="alert">
        {feed.isLost.value && <Callout kind="failure" text={`${UNREACHABLE} What you see may be out of date.`} />}
      </div>
    </>
  );
}

function Answer({ feed, view }: { feed: FleetFeed; view: PlannerView }): JSX.Element {
  const { namespace, command, answer } = feed.exchange.value ?? {};
  const kind = !answer || answer.accepted ? 'note' : 'failure';
  const box = useRef<HTMLDivElement>(null);
  // A refusal must not go unseen, wherever the button was.
  useEffect(() => void (answer?.accepted === false && box.current!.scrollIntoView({ block: 'nearest' })), [answer]);
  return (
    <div id="answer" ref={box} role="status" data-code={answer?.code}>
      {namespace === view.namespace && <Callout kind={kind} text={answer?.message ?? `Sending ${command}…`} />}
    </div>
  );
}

export function LiveView({ feed }: { feed: FleetFeed }): JSX.Element {
  const view = feed.shown.value;
  const steering = view && { view, send: (command: string) => void feed.send(view.namespace, command) };
  return steering ? (
    <main key={view.namespace} class={feed.isLost.value || view.isSilent ? 'live stale' : 'live'}>
      <div class="column">
        <section id="map">
          <LiveMap {...steering} />
          <Answer feed={feed} view={view} />
        </section>
        <CommandPanel {...steering} />
      </div>
      <div class="column side">
        <StatusPanel {...steering} />
        <ClosuresPanel {...steering} />
        <VariablesPanel {...steering} />
        <CostPanel view={view} />
      </div>
    </main>
  ) : (
    <section id="empty">
      <h2>Waiting for a planner in ROS domain {feed.domain}</h2>
      <p>
        Start one with <code>rondo node</code>, or set <code>ROS_DOMAIN_ID</code> to your robot's and start{' '}
        <code>rondo ui</code> again.
      </p>
    </section>
  );
}
