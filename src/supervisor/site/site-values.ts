import { BATTERY, changesByItself, STRANDED, type VariableRule } from '../../model/dynamics.js';
import type { Model } from '../../model/model.js';
import { jobOf } from '../../model/states.js';
import { quote } from '../../util/text.js';
import type { Order } from '../orders.js';
import type { Ports } from '../ports.js';
import { BatteryGauge } from './battery-gauge.js';
import { SiteRules } from './rules.js';
import type { Clock, KnownValue, SiteRecord } from './site-record.js';
import type { NamedValues, Spot } from './spot.js';

/** How long the first order waits for the first reading of each topic. */
const LISTENING_SECONDS = 2;
/** How long a change waits before it may end an order. A robot's report often follows its readings at once. */
export const SETTLING_SECONDS = 0.02;
/** A fall of the battery from one reading to the next that counts as such a change. */
const SUDDEN_FALL = 0.05;
/** A robot that is less than this behind the model's durations keeps to them. */
const LAG_SECONDS = 1;

function fits({ low, high }: VariableRule, value: number | undefined): value is number {
  return value !== undefined && Number.isInteger(value) && value >= low && value <= high;
}

/** Keeps what jobs set, hears the rest, and times the deadlines. A value changes by nothing else. */
export class SiteValues {
  readonly gauge: BatteryGauge;
  private current?: SiteRules;
  private readonly known: Map<string, KnownValue>;
  private clocks: readonly Clock[];
  /** Per variable that has been reported to this process: the newest message. */
  private readonly messages = new Map<string, string | undefined>();
  /** Where the clocks were last looked at. */
  private stay?: Spot;
  private listeningUntil = -Infinity;
  private changedAt = -Infinity;

  constructor(
    record: SiteRecord | undefined,
    private readonly ports: Pick<Ports, 'robotTime' | 'wallTime'>,
  ) {
    this.known = new Map(record?.variables.map((known) => [known.name, known]));
    this.clocks = record?.clocks ?? [];
    this.gauge = new BatteryGauge(record?.battery);
  }

  /** Absent unless the model has variables. */
  get rules(): SiteRules | undefined {
    return this.current;
  }

  /** What changes by itself and has not been reported since the node started. */
  get unheard(): string[] {
    const { variables = [], battery } = this.current?.dynamics ?? {};
    const names = [...variables.filter(changesByItself).map(({ name }) => name), ...(battery ? [BATTERY] : [])];
    return names.filter((name) => !this.messages.has(name));
  }

  /** Whether the first readings may still be on their way. */
  get isListening(): boolean {
    return this.ports.wallTime() < this.listeningUntil && this.unheard.length > 0;
  }

  get isSettling(): boolean {
    return this.ports.wallTime() < this.changedAt + SETTLING_SECONDS;
  }

  get isBatterySilent(): boolean {
    const hasBattery = this.current?.dynamics.battery !== undefined;
    return hasBattery && !this.isListening && this.gauge.isSilent(this.ports.robotTime());
  }

  follow(model: Model | undefined): void {
    if (model === this.current?.model) return;
    if (!this.current) this.listeningUntil = this.ports.wallTime() + LISTENING_SECONDS;
    this.current = model?.origin && new SiteRules(model);
  }

  record(): SiteRecord | undefined {
    const battery = this.gauge.record.at > 0 ? this.gauge.record : undefined;
    const isEmpty = this.known.size + this.clocks.length === 0 && !battery;
    return isEmpty ? undefined : { variables: [...this.known.values()], clocks: this.clocks, battery };
  }

  /** The spot of a robot in this state, with the values as they are now. */
  spotAt(state: string): Spot {
    const values = this.values();
    return values ? { state, values, isBelowModel: this.gauge.isBelowModel } : { state };
  }

  values(): NamedValues | undefined {
    const rules = this.current;
    if (!rules) return undefined;
    const now = this.ports.robotTime();
    const timeOn = ({ planned, metAt }: Clock): number =>
      rules.countsSeconds && metAt > 0 && now - metAt > planned + LAG_SECONDS ? now - metAt : planned;
    return [
      ...rules.dynamics.variables.map((rule) => [rule.name, this.valueOf(rule)] as const),
      ...(rules.dynamics.battery ? [[BATTERY, this.gauge.share(now, rules.drainRate)] as const] : []),
      ...this.clocks.flatMap((clock) =>
        rules.clocks.includes(clock.name) ? [[clock.name, timeOn(clock)] as const] : [],
      ),
    ];
  }

  /**
   * Takes a reading, and returns why not if it cannot. `id` names its message, if it came on the variable's topic.
   * With `isNews`, it is newer than the end of a job that has not been counted yet, even if the value is the same.
   */
  hear(name: string, value: number, { id, isNews }: { id?: string; isNews?: boolean } = {}): string | undefined {
    const { variables = [], battery } = this.current?.dynamics ?? {};
    if (battery && name === BATTERY) return this.hearBattery(value);
    const rule = variables.find((variable) => variable.name === name);
    if (!rule) {
      const names = [...variables.map((variable) => variable.name), ...(battery ? [BATTERY] : [])];
      const others = names.length > 0 ? ` It has: ${names.join(', ')}.` : '';
      return `The model has no variable ${quote(name)}.${others}`;
    }
    if (!fits(rule, value)) {
      const range = rule.isBoolean ? 'true or false' : `a whole number from ${rule.low} to ${rule.high}`;
      return `${quote(name)} is ${range}.`;
    }
    const [known, old] = [this.known.get(name), this.valueOf(rule)];
    const isReplay = id !== undefined && id === known?.overruled;
    const overruled = id === undefined ? this.lastMessage(name) : undefined;
    this.messages.set(name, id ?? overruled);
    if (isReplay || (value === old && !isNews)) return undefined;
    this.changedAt = this.ports.wallTime();
    const wereMet = this.clocksMet();
    this.known.set(name, { name, value, before: known?.before ?? old, overruled });
    // A deadline such as "!call" was met until now.
    const areMet = this.clocksMet();
    this.resetClocks(wereMet.filter((clock) => !areMet.includes(clock)));
    return undefined;
  }

  /** A new order rests on the values as they are. */
  noteOrder(): void {
    for (const known of this.known.values()) this.known.set(known.name, { ...known, before: undefined });
  }

  /**
   * The robot has gone from one state to another, by an order or by itself. Returns where the step has led. That has
   * the values that a job sets, as every state after it has in the model, even if others were reported meanwhile.
   */
  noteStep(from: string | undefined, to: string, order: Order | undefined): Spot {
    const rules = this.current;
    if (!rules || rules.atlas.findState(to) < 0) return { state: to };
    const { atlas, dynamics, drainRate } = rules;
    const job = dynamics.jobs.find(({ name }) => name === jobOf(atlas.places.states, atlas.findState(to)));
    const duration = order ? rules.durationOf(order.state, order.action) : (job?.time ?? job?.cost ?? 0);
    const now = this.ports.robotTime();
    const set = job ? this.applyJob(job.name, { state: to, isJobPast: true }) : [];
    if (dynamics.battery) {
      const recharged = from === STRANDED && to !== STRANDED ? 1 : job?.recharge;
      const wasRushed = now - this.gauge.record.at < duration / 2;
      this.gauge.endStep({ drained: duration / dynamics.battery.lasts, recharged, wasRushed }, now, drainRate);
    }
    this.clocks = this.clocks.map((clock) => ({ ...clock, planned: clock.planned + duration }));
    if (this.clocks.length > 0) this.noteStay({ state: to });
    return { ...this.spotAt(to), values: [...new Map([...this.values()!, ...set])] };
  }

  /** Sets the clocks to 0 whose deadline is met at the spot. */
  noteStay(spot: Spot): void {
    this.stay = spot;
    this.resetClocks(this.clocksMet());
  }

  /** Starts the clocks that do not run yet, for a task that is under way at the spot. */
  startClocks(spot: Spot): void {
    this.stay ??= spot;
    const stopped = this.current?.clocks.filter((name) => !this.clocks.some((clock) => clock.name === name)) ?? [];
    if (stopped.length > 0) this.resetClocks(stopped);
  }

  /** Deadlines belong to a task. */
  stopClocks(): void {
    this.clocks = [];
    this.stay = undefined;
  }

  private clocksMet(): string[] {
    const { current: rules, stay } = this;
    const isKnown = rules && stay && rules.atlas.findState(stay.state) >= 0;
    return isKnown ? rules.clocksMetAt({ ...stay, values: this.values() }) : [];
  }

  private resetClocks(names: readonly string[]): void {
    const metAt = this.ports.robotTime();
    const running = this.clocks.filter(({ name }) => !names.includes(name) && this.current?.clocks.includes(name));
    this.clocks = [...running, ...[...new Set(names)].map((name) => ({ name, planned: 0, metAt }))];
  }

  private hearBattery(share: number): string | undefined {
    if (!(share >= 0 && share <= 1)) return 'The battery is a share from 0 to 1.';
    if (share < this.gauge.lastReading - SUDDEN_FALL) this.changedAt = this.ports.wallTime();
    this.gauge.hear(share, this.ports.robotTime());
    this.messages.set(BATTERY, undefined);
    return undefined;
  }

  /** A variable that was reported during the job keeps that value: the report may already show what the job did. */
  private applyJob(job: string, spot: Spot): NamedValues {
    const rules = this.current!;
    const values = this.values()!.map(([name, value]) => [name, this.known.get(name)?.before ?? value] as const);
    const set = rules.valuesSetBy(job, { ...spot, values });
    for (const [name, value] of set) {
      if (this.known.get(name)?.before === undefined)
        this.known.set(name, { name, value, overruled: this.lastMessage(name) });
    }
    this.noteOrder();
    return set;
  }

  private lastMessage(name: string): string | undefined {
    return this.messages.get(name) ?? this.known.get(name)?.overruled;
  }

  private valueOf(rule: VariableRule): number {
    const value = this.known.get(rule.name)?.value;
    return fits(rule, value) ? value : rule.initial;
  }
}
