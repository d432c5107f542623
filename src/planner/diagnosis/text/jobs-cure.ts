import { printName } from '../../../ltl/print.js';
import { tokenize } from '../../../ltl/syntax/tokens.js';
import type { Model } from '../../../model/model.js';
import type { Task } from '../../../task/task.js';

/** A text as a YAML scalar that is safe inside braces too. */
function scalar(text: string): string {
  return /^[A-Za-z_][\w &|!()<>-]*$/.test(text) ? text : JSON.stringify(text);
}

function freeJobName({ labels, actionNames }: Model, label: string): string {
  let name = `do_${label.replaceAll(/[^\p{L}\p{N}_]+/gu, '_')}`;
  while (labels.has(name) || actionNames.includes(name)) name += '_job';
  return name;
}

/** The user's own text with each label replaced by its job, also where operators are run into it, as in `GFa`. */
function renamed(text: string, jobOf: ReadonlyMap<string, string>, { labels }: Model): string {
  let [result, copied] = ['', 0];
  for (const { kind, value, span } of tokenize({ text, place: '' })) {
    const operators = kind === 'word' && !labels.has(value) ? (/^[FGX]*/.exec(value) as string[])[0] : '';
    const cut = [...`${operators} `].findIndex((_, length) => jobOf.has(value.slice(length)));
    if (cut < 0 || (kind !== 'word' && kind !== 'quoted')) continue;
    const job = printName(jobOf.get(value.slice(cut)) as string);
    result += text.slice(copied, span[0]) + [...value.slice(0, cut), job].join(' ');
    copied = span[1];
  }
  return (result + text.slice(copied)).replaceAll(/\s+/g, ' ').trim();
}

/** How to turn these places into jobs. The indented lines fit into a mission file as they are. */
export function jobLines(model: Model, { spec }: Task, places: readonly string[]): string[] {
  const jobOf = new Map(places.map((label) => [label, freeJobName(model, label)]));
  const texts = (['formula', 'optimize'] as const).flatMap((key) => {
    const text = spec[key]?.trim();
    return text ? [`  ${key}: ${scalar(renamed(text, jobOf, model))}`] : [];
  });
  const jobs = [...jobOf].map(([label, job]) => `    ${scalar(job)}: { at: ${scalar(printName(label))}, cost: 1 }`);
  return [
    'Under "task", use:',
    ...texts,
    `Under "${model.states.jobs.length > 0 ? 'jobs' : 'model'}", add these lines, with what each job really costs:`,
    ...(model.states.jobs.length > 0 ? [] : ['  jobs:']),
    ...jobs,
  ];
}
