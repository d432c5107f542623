import type { JSX } from 'preact';
import { shortened } from '../../../ltl/print.js';
import { ZONE } from '../../../report/browser/colours.js';
import { withLabelRenamed, withTyped } from '../../draft/edits.js';
import { LABELS, ZONE_EFFECTS, ZONES, type Outline, type Sketch } from '../../draft/outline.js';
import { withoutValue, withValue } from '../../draft/splices.js';
import { Field, Panel } from '../widgets.js';
import type { Draft } from './draft.js';
import { colourOfLabel } from './draft-marks.js';

type EffectKey = (typeof ZONE_EFFECTS)[number];

const EFFECTS: Record<EffectKey, { title: string; usual: number | string }> = {
  price: { title: 'cost times', usual: 4 },
  speed: { title: 'top speed, m/s', usual: 0.2 },
  one_way: { title: 'one way, radians', usual: 0 },
  risk: { title: 'risk of stranding', usual: 0.001 },
  if: { title: 'open only if', usual: 'true' },
};

function describe({ kind, numbers }: Sketch): string {
  return kind === 'point' ? `at ${numbers.slice(0, 2).join(', ')}` : kind;
}

function ZoneRow({ draft, zone, index }: { draft: Draft; zone: Outline['zones'][number]; index: number }): JSX.Element {
  const path = [...ZONES, index];
  const name = `zone ${index + 1}`;
  const isFree = (key: string): boolean => zone.effects.every(([own]) => own !== key);
  const replace = (old: string, key: EffectKey): void =>
    draft.change((text) => withoutValue(withValue(text, [...path, key], EFFECTS[key].usual), [...path, old]));
  return (
    <li>
      <i style={{ background: ZONE }} />
      <span class="zone-name">{name}</span>
      <span class="effects">
        {zone.effects.map(([key, value]) => (
          <span key={key}>
            <select
              aria-label={`Effect of ${name}`}
              value={key}
              onChange={({ currentTarget }) => replace(key, currentTarget.value as EffectKey)}
            >
              {ZONE_EFFECTS.filter((other) => other === key || isFree(other)).map((other) => (
                <option value={other}>{EFFECTS[other].title}</option>
              ))}
            </select>
            <Field
              label={`${key} of ${name}`}
              value={value}
              onCommit={(typed) => draft.change((text) => withTyped(text, [...path, key], typed.trim() || value))}
            />
          </span>
        ))}
      </span>
      <button aria-label={`Remove ${name}`} onClick={() => draft.change((text) => withoutValue(text, path))}>
        ✕
      </button>
    </li>
  );
}

export function PlacesPanel({ draft }: { draft: Draft }): JSX.Element {
  const { labels, zones } = draft.outline.value;
  return (
    <Panel title="Sites, regions and zones">
      {labels.length + zones.length === 0 && (
        <p class="aside">The mission adds none yet. Choose Site, and click on the map.</p>
      )}
      <ul class="rows places">
        {labels.map(({ name, states, sketches }, index) => (
          <li key={index}>
            <i style={{ background: colourOfLabel(draft.shown.value?.world, name) }} />
            <Field
              label={`Name of ${name}`}
              value={name}
              onCommit={(typed) => draft.change((text) => withLabelRenamed(text, name, typed.trim()))}
            />
            <span class="aside">{shortened([...states, ...sketches.map(describe)].join(', '), 40)}</span>
            <button
              aria-label={`Remove ${name}`}
              onClick={() => draft.change((text) => withoutValue(text, [...LABELS, name]))}
            >
              ✕
            </button>
          </li>
        ))}
        {zones.map((zone, index) => (
          <ZoneRow key={`zone ${index}`} {...{ draft, zone, index }} />
        ))}
      </ul>
    </Panel>
  );
}
