import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { withPattern, withTyped } from '../../draft/edits.js';
import { FORMULA, OPTIMIZE } from '../../draft/outline.js';
import { withValue } from '../../draft/splices.js';
import { Field, Panel } from '../widgets.js';
import type { Draft } from './draft.js';

const PATTERNS: Record<string, { meaning: string; ask: string; count?: number }> = {
  patrol: { meaning: 'keep visiting each', ask: 'Pick the sites.' },
  tour: { meaning: 'patrol in the best fixed order', ask: 'Pick the sites.' },
  deliver: { meaning: 'carry from one to another', ask: 'Pick where to load, and then where to unload.', count: 2 },
  avoid: { meaning: 'never enter', ask: 'Pick the regions.' },
  respond: { meaning: 'answer each call', ask: 'Pick the call, and then its answer.', count: 2 },
  visit: { meaning: 'reach each once', ask: 'Pick the sites.' },
  sequence: { meaning: 'reach each once, in order', ask: 'Pick the sites in their order.' },
};
const MOST_NAMES = 200;

function PatternPicker({ draft }: { draft: Draft }): JSX.Element {
  const [pattern, setPattern] = useState('patrol');
  const [wanted, setWanted] = useState<readonly string[]>([]);
  const { labels, otherNames } = draft.outline.value;
  const own = [...labels.map(({ name }) => name), ...otherNames];
  // The picture may be older than the text, and have a label that has since been renamed.
  const others = draft.isPlanning.value && own.length > 0 ? [] : (draft.shown.value?.labels ?? []);
  const names = [...new Set([...own, ...others])].slice(0, MOST_NAMES);
  const picked = wanted.filter((name) => names.includes(name));
  const { ask, count } = PATTERNS[pattern];
  const toggle = (name: string): void =>
    setWanted(picked.includes(name) ? picked.filter((other) => other !== name) : [...picked, name]);
  const add = (): void => {
    draft.change((text) => withPattern(text, pattern, picked));
    setWanted([]);
  };
  return (
    <div id="patterns">
      <div class="bar">
        <select aria-label="Pattern" value={pattern} onChange={({ currentTarget }) => setPattern(currentTarget.value)}>
          {Object.entries(PATTERNS).map(([name, { meaning }]) => (
            <option value={name}>{`${name}: ${meaning}`}</option>
          ))}
        </select>
        <button disabled={count ? picked.length !== count : picked.length === 0} onClick={add}>
          Add to task
        </button>
      </div>
      <div class="chips" role="group" aria-label="Names">
        <span class="aside">{names.length > 0 ? ask : 'Place a site first.'}</span>
        {names.map((name) => (
          <button
            key={name}
            aria-pressed={picked.includes(name)}
            data-rank={picked.indexOf(name) + 1}
            onClick={() => toggle(name)}
          >
            {name}
          </button>
        ))}
      </div>
    </div>
  );
}

export function TaskPanel({ draft }: { draft: Draft }): JSX.Element {
  const { formula, optimize, hasOtherTask } = draft.outline.value;
  // Removing the key would remove its comment too, so it stays unless something else is the task.
  const write = (typed: string) => (text: string) =>
    typed === '' && hasOtherTask ? withTyped(text, FORMULA, typed) : withValue(text, FORMULA, typed);
  return (
    <Panel title="Task">
      <textarea
        aria-label="Formula"
        rows={Math.max(2, Math.min(6, Math.ceil(formula.length / 40)))}
        placeholder="Add patterns below, or type LTL"
        spellcheck={false}
        autocapitalize="off"
        value={formula}
        onInput={({ currentTarget }) => draft.change(write(currentTarget.value), 'formula')}
      />
      <PatternPicker draft={draft} />
      <label class="bar">
        <span class="aside">A cycle ends at</span>
        <Field
          label="A cycle ends at"
          value={optimize}
          placeholder="what the task repeats"
          onCommit={(typed) => draft.change((text) => withTyped(text, OPTIMIZE, typed))}
        />
      </label>
    </Panel>
  );
}
