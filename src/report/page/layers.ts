import { CYCLE_MARK } from '../../automata/task-automaton.js';
import { alternativesAt, type Alternative } from '../../execution/alternatives.js';
import type { Plan } from '../../planner/plan.js';
import { choiceOffset, FRESH_MEMORY } from '../../planner/policy.js';
import { findProductState } from '../../planner/product/product-states.js';
import { figure, percent } from '../../util/words.js';
import type { Subject } from '../subject.js';
import { rateText } from '../text/units.js';
import { DECISION, type PolicyLayer } from './data.js';
import { Catalogue, pack } from './pack.js';
import type { Mode, Story } from './story.js';

const MAX_LAYERS = 300;
/** Above this many product states, extra costs keep two digits instead of three, which packs far better. */
const PRECISE_STATES = 100_000;
/** A smaller relative difference is rounding error. */
const TIE = 1e-6;
/** An extra cost below this share of the action's own cost is shown as a tie. */
const NEGLIGIBLE = 1e-3;

export function modeKey({ stage, leg, mark }: Mode): string {
  return `${stage} ${leg} ${mark}`;
}

/** The modes that get a layer: first those of the story, then every other live stage between detours. */
export function modesOf(plan: Plan, { run, routes }: Story): Mode[] {
  const modes = new Catalogue<string, Mode>();
  const add = ({ stage, leg, mark }: Mode): void => {
    if (!plan.automaton.dead[stage]) modes.indexOf(modeKey({ stage, leg, mark }), () => ({ stage, leg, mark }));
  };
  for (const visits of [run, ...routes.map((route) => route.visits)]) visits.forEach(add);
  plan.productStates.layers.forEach((layer, stage) => layer && add({ stage, leg: -1, mark: -1 }));
  return modes.values.slice(0, MAX_LAYERS).sort((a, b) => a.leg - b.leg || a.stage - b.stage);
}

function titleOf({ automaton }: Plan, { stage, leg, mark }: Mode): string {
  const aim = mark === CYCLE_MARK ? 'finishing the cycle' : `serving ${automaton.markTexts[mark]}`;
  return `Stage ${stage}${leg < 0 ? '' : `, ${aim}`}: ${automaton.stateTexts[stage]}`;
}

/** Puts what an alternative would mean into words. Each text is made once, since there may be ten million calls. */
class Consequences {
  private readonly texts = new Catalogue<string | number, string>();

  constructor(
    private readonly subject: Subject,
    private readonly digits: number,
  ) {}

  get all(): string[] {
    return this.texts.values;
  }

  indexOf({ probability, acpc, extraCost }: Alternative, best: Alternative, ownCost: number): number {
    if (probability === 0) return this.text('breaks the task');
    if (probability < best.probability) return this.text(`succeeds in ${percent(probability)} of runs`);
    if (acpc > best.acpc * (1 + TIE))
      return this.text(`leads to ${rateText(this.subject.model, this.subject.task, acpc, 4)}`);
    if (!Number.isFinite(extraCost)) return this.text('leaves the best plan');
    if (extraCost <= NEGLIGIBLE * ownCost) return this.text('about the same');
    const unit = 10 ** (Math.floor(Math.log10(extraCost)) + 1 - this.digits);
    const rounded = Math.round(extraCost / unit) * unit;
    return this.texts.indexOf(rounded, () => `costs ${figure(rounded, this.digits)} more`);
  }

  private text(text: string): number {
    return this.texts.indexOf(text, () => text);
  }
}

/** The policy and its alternatives in each mode, for the states that are shown. */
export function layersOf(
  subject: Subject,
  modes: readonly Mode[],
  shown: Uint32Array,
): { layers: PolicyLayer[]; consequences: string[] } {
  const { model, plan } = subject;
  const { choiceStart, choiceCost } = model.mdp;
  const actionCount = shown.reduce((sum, state) => sum + choiceStart[state + 1] - choiceStart[state], 0);
  const consequences = new Consequences(subject, shown.length * modes.length > PRECISE_STATES ? 2 : 3);
  const layers = modes.map((mode) => {
    const memory = { ...FRESH_MEMORY, leg: mode.leg };
    const decisions = new Uint32Array(shown.length);
    const alternatives = new Uint32Array(actionCount);
    let slot = 0;
    shown.forEach((state, index) => {
      const productState = findProductState(plan.productStates, state, mode.stage);
      const offset = productState < 0 ? -1 : choiceOffset(plan.policy, productState, memory);
      if (offset >= 0) {
        decisions[index] = DECISION.first + offset;
        const options = alternativesAt(model, plan, productState);
        for (const option of options) {
          const consequence = consequences.indexOf(option, options[offset], choiceCost[option.choice]);
          alternatives[slot + option.choice - choiceStart[state]] = consequence;
        }
      } else if (productState >= 0) decisions[index] = DECISION.lost;
      slot += choiceStart[state + 1] - choiceStart[state];
    });
    return {
      stage: mode.stage,
      title: titleOf(plan, mode),
      decisions: pack(decisions),
      alternatives: pack(alternatives),
    };
  });
  return { layers, consequences: consequences.all };
}
