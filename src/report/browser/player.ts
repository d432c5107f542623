import { counted, figure } from '../../util/words.js';
import { BROKEN, type Moment, type ShownVariable } from '../page/data.js';
import { byId, element } from './dom.js';
import { valuationTexts } from './picker.js';

/** Playing shows a cycle in about this long, but never fewer steps a second than SLOWEST. */
const CYCLE_SECONDS = 8;
const SLOWEST = 2;
/** No run plays for longer than this. */
const MOST_SECONDS = 180;

/** Plays and steps through the run, and tells `onMove` of each new step. */
export class Player {
  step = 0;
  private frame?: number;
  private readonly slider = byId<HTMLInputElement>('position');
  private readonly playButton = byId('play');

  constructor(
    private readonly run: readonly Moment[],
    private readonly variables: readonly ShownVariable[],
    private readonly onMove: (moment: Moment) => void,
  ) {
    byId('player').hidden = run.length < 2;
    this.slider.max = String(run.length - 1);
    this.slider.addEventListener('input', () => this.jump(this.slider.valueAsNumber));
    byId('back').addEventListener('click', () => this.jump(this.step - 1));
    byId('step').addEventListener('click', () => this.jump(this.step + 1));
    this.playButton.addEventListener('click', () => (this.frame === undefined ? this.play() : this.pause()));
    if (run.length > 0) this.tell();
  }

  private jump(step: number): void {
    this.pause();
    this.show(step);
  }

  private play(): void {
    const last = this.run.length - 1;
    const first = this.step === last ? 0 : this.step;
    const perSecond = Math.max(
      SLOWEST,
      last / MOST_SECONDS,
      last / Math.max(1, this.run[last].cycles ?? last) / CYCLE_SECONDS,
    );
    const started = performance.now();
    const advance = (): void => {
      const step = first + Math.floor(((performance.now() - started) / 1000) * perSecond);
      if (step !== this.step) this.show(step);
      if (step >= last) this.pause();
      else this.frame = requestAnimationFrame(advance);
    };
    this.playButton.textContent = 'Pause';
    advance();
  }

  private pause(): void {
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
    this.frame = undefined;
    this.playButton.textContent = 'Play';
  }

  private show(step: number): void {
    this.step = Math.max(0, Math.min(this.run.length - 1, step));
    this.slider.valueAsNumber = this.step;
    this.tell();
    this.onMove(this.run[this.step]);
  }

  private tell(): void {
    const { state, action, stage, cycles, cost, time, valuation = 0 } = this.run[this.step];
    const values = valuationTexts(this.variables, valuation).join(', ');
    const length = cycles === undefined ? `A time of ${figure(time, 4)}` : counted(cycles, 'cycle');
    const share = time / (this.run.at(-1)!.time || 1);
    document.getElementById('cursor')?.setAttribute('style', `translate: ${100 * share}%`);
    byId('moment').replaceChildren(
      `Step ${figure(this.step)}, ${stage === BROKEN ? 'task broken' : `stage ${stage}`}: at `,
      element('b', '', state),
      values && ` (${values})`,
      ...(action === null ? ['. '] : [', next ', element('b', '', action), '. ']),
      element('span', 'aside', `${length} and a cost of ${figure(cost, 4)} so far.`),
    );
  }
}
