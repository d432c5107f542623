import { BATTERY } from '../../model/dynamics.js';
import { namesIn, wordsOf } from '../../site/closures/closure.js';
import { atlasOf } from '../../supervisor/site/spot.js';
import type { Snapshot } from '../../supervisor/status/snapshot.js';
import { errandWords } from '../../supervisor/steering/errands.js';
import type { OverviewMessage } from './generated.js';

export type OverviewBody = Omit<OverviewMessage, 'header'>;

export function overviewBody({
  wantedModel: model,
  location,
  values = [],
  closures,
  errand,
  inUse,
}: Snapshot): OverviewBody {
  const finder = model && atlasOf(model).finder;
  const place = finder && location !== undefined ? finder.place(location) : -1;
  const { variables: rules = [], battery } = model?.origin?.dynamics ?? {};
  const variables = values.filter(([name]) => !battery || name !== BATTERY);
  const textOf = (name: string, value: number): string =>
    String(rules.find((rule) => rule.name === name)?.isBoolean ? value === 1 : Math.round(value));
  return {
    place: place < 0 ? '' : finder!.nameOf(place),
    variable_names: variables.map(([name]) => name),
    variable_values: variables.map(([name, value]) => textOf(name, value)),
    battery: battery ? +(new Map(values).get(BATTERY) ?? NaN).toFixed(3) : NaN,
    closures: closures.map((closure) => ({
      what: wordsOf(closure),
      automatic: 'action' in closure,
      box: Float64Array.from('box' in closure ? closure.box : []),
      places: namesIn(closure),
    })),
    errand: errand ? errandWords(errand) : '',
    skipped: inUse?.planned.skipped ?? [],
  };
}
