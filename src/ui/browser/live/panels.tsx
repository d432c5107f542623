import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { counted, listed, percent } from '../../../util/words.js';
import type { PlannerView } from '../../protocol.js';
import { Callout, Field, Panel } from '../widgets.js';

export interface PanelProps {
  readonly view: PlannerView;
  readonly send: (command: string) => void;
}

export function phaseOf({ phase, isSilent }: PlannerView): string {
  return isSilent ? 'silent' : phase;
}

export function StatusPanel({ view }: PanelProps): JSX.Element {
  const { phase, isSilent, state, action, errand, skipped, remaining, formula } = view;
  const cycles = view.costUnit.endsWith('per cycle') ? `${counted(view.cycles, 'cycle')} in ` : '';
  const facts = [
    ['At', state],
    ['Doing', action],
    ['Sent to', errand],
    ['Task now', remaining],
    ['Left out', listed(skipped)],
    ['So far', cycles + counted(view.steps, 'step')],
  ].filter(([, text]) => text !== '');
  const isPlanning = phase === 'planning' || view.isReplanning;
  return (
    <section aria-label="Status" id="status">
      <h2 id="phase">
        <i class={`lamp ${phaseOf(view)}`} />
        {phaseOf(view)}
      </h2>
      <p id="message">
        {isSilent ? 'The planner has stopped sending. This is the last that was heard.' : view.message}
      </p>
      {isPlanning && <progress aria-label="Planning" value={view.progress} />}
      {view.warnings.map((text) => (
        <Callout kind="warning" text={text} />
      ))}
      <dl class="pairs">
        {facts.map(([title, text]) => (
          <div key={title}>
            <dt>{title}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
      {formula && (
        <details>
          <summary>The whole task</summary>
          <p class="formula">{formula}</p>
          {view.obligations.map((text) => (
            <Callout kind="note" text={text} />
          ))}
        </details>
      )}
    </section>
  );
}

export function ClosuresPanel({ view: { closures }, send }: PanelProps): JSX.Element | null {
  if (closures.length === 0) return null;
  return (
    <Panel title="Closed">
      <ul class="rows">
        {closures.map(({ what, isAutomatic }) => (
          <li key={what}>
            <span>
              {what} {isAutomatic && <span class="aside">by the planner, after failures</span>}
            </span>
            <button aria-label={`Open ${what}`} onClick={() => send(`open ${what}`)}>
              Open
            </button>
          </li>
        ))}
      </ul>
      {closures.length > 1 && <button onClick={() => send('open all')}>Open all</button>}
    </Panel>
  );
}

export function VariablesPanel({ view: { variables, battery }, send }: PanelProps): JSX.Element | null {
  if (variables.length === 0 && battery === null) return null;
  return (
    <Panel title="Variables">
      {battery !== null && (
        <label class="bar" id="charge">
          battery <meter value={battery} low={0.2} high={0.4} optimum={1} /> <b>{percent(battery, 2)}</b>
        </label>
      )}
      <div class="variables">
        {variables.map(([name, value]) => {
          const set = (to: string | boolean): void => send(`set ${name} ${to}`);
          // A box shows what the planner says, so a click does not tick it.
          const toggle = (event: Event): void => {
            event.preventDefault();
            set(value !== 'true');
          };
          return (
            <label key={name}>
              {value === 'true' || value === 'false' ? (
                <input type="checkbox" checked={value === 'true'} onClick={toggle} />
              ) : (
                <Field label={name} value={value} onCommit={set} />
              )}
              {name}
            </label>
          );
        })}
      </div>
    </Panel>
  );
}

/** For the commands that have no button. */
export function CommandPanel({ send }: PanelProps): JSX.Element {
  const [command, setCommand] = useState('');
  const submit = (event: Event): void => {
    event.preventDefault();
    send(command);
    setCommand('');
  };
  return (
    <section>
      <form class="bar" onSubmit={submit}>
        <input
          aria-label="Command"
          placeholder="Any command, such as: job done"
          autocapitalize="off"
          spellcheck={false}
          value={command}
          onInput={({ currentTarget }) => setCommand(currentTarget.value)}
        />
        <button disabled={command.trim() === ''}>Send</button>
      </form>
    </section>
  );
}
