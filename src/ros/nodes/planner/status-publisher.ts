import { isDeepStrictEqual } from 'node:util';
import type { Snapshot } from '../../../supervisor/status/snapshot.js';
import type { Supervisor } from '../../../supervisor/supervisor.js';
import { Throttle } from '../../../util/throttle.js';
import { diagnosticOf, statusBody, type StatusBody } from '../../messages/status-message.js';
import { LATCHED, RELIABLE, type Publisher, type RosNode } from '../../rcl/node.js';

/** A little under a second, so that the tick that follows is in time. */
const HEARTBEAT_SECONDS = 0.95;
/** Figures change with every step. Sending them that often would delay the next action. */
const FIGURES_SECONDS = 0.25;
const LOG_METHODS = { ok: 'info', warning: 'warn', error: 'error' } as const;
const LOG_RATE = { perSecond: 1, burst: 20 };

/** Tells programs and people how the mission is doing: on mission/status, on /diagnostics and in the log. */
export class StatusPublisher {
  private readonly status: Publisher<'rondo_planner/msg/Status'>;
  private readonly diagnostics: Publisher<'diagnostic_msgs/msg/DiagnosticArray'>;
  private readonly log: Throttle;
  private sent?: StatusBody;
  private sentAt = -Infinity;
  private diagnosedAt = -Infinity;
  private logged?: Pick<StatusBody, 'phase' | 'message'>;

  constructor(
    private readonly node: RosNode,
    private readonly supervisor: Pick<Supervisor, 'snapshot' | 'subscribe'>,
    private readonly now: () => number,
  ) {
    this.status = node.publisher('rondo_planner/msg/Status', 'mission/status', LATCHED);
    this.diagnostics = node.publisher('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics', RELIABLE);
    this.log = new Throttle(LOG_RATE, now);
    supervisor.subscribe((snapshot) => this.changed(snapshot));
  }

  /** Sends whatever is due. Before work that holds up the timers, `early` sends it ahead of time. */
  beat({ early } = { early: false }): void {
    const period = early ? FIGURES_SECONDS : HEARTBEAT_SECONDS;
    const now = this.now();
    const diagnose = now - this.diagnosedAt >= period;
    this.log.flush();
    if (!diagnose && now - this.sentAt < FIGURES_SECONDS) return;
    const body = statusBody(this.supervisor.snapshot);
    if (now - this.sentAt >= period || !isDeepStrictEqual(body, this.sent)) this.send(body);
    if (!diagnose) return;
    this.diagnosedAt = now;
    const status = [diagnosticOf(this.node.fullName, this.supervisor.snapshot, body)];
    this.diagnostics.publish({ header: this.node.header(), status });
  }

  /** Sends the status now, whether or not it has changed. */
  publish(): void {
    this.send(statusBody(this.supervisor.snapshot));
  }

  /** The last word, so that a driver need not wait for the silence to be sure. */
  farewell(): void {
    const message = 'The node has stopped.';
    this.send({ ...statusBody(this.supervisor.snapshot), phase: 'waiting', message, step: 0, action: '' });
  }

  private send(body: StatusBody): void {
    this.sent = body;
    this.sentAt = this.now();
    this.status.publish({ header: this.node.header(), ...body });
    const { phase, message } = body;
    if (phase === this.logged?.phase && (message === this.logged.message || phase === 'planning')) return;
    this.logged = { phase, message };
    const method = LOG_METHODS[this.supervisor.snapshot.health];
    this.log.offer(() => this.node.log[method](`${phase}: ${message}`));
  }

  /** Sends at once what a robot or a client must not wait for. */
  private changed({ phase, standing, plans }: Snapshot): void {
    const { sent } = this;
    const isSame = sent?.phase === phase && (sent.action !== '') === (standing !== undefined) && sent.plans === plans;
    if (!isSame) this.publish();
  }
}
