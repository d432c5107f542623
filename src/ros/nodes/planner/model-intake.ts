import type { Model } from '../../../model/model.js';
import type { Supervisor } from '../../../supervisor/supervisor.js';
import type { MdpMessage } from '../../messages/generated.js';
import { modelFromMessage, sharedMdpMessage } from '../../messages/mdp-message.js';
import { releaseMemory } from './worker/memory.js';
import type { WorkerThread } from './worker/worker-thread.js';

/** A message with fewer entries than this is checked sooner than a thread could be started for it. */
const SMALL = 250_000;

function entriesOf({ choice_start, outcome_state, state_names }: MdpMessage): number {
  return choice_start.length + outcome_state.length + state_names.length;
}

/**
 * Turns messages into the supervisor's models. A large one takes seconds to check, so a worker does that while the
 * status goes on. A check is never cut short for a newer message, since that one may turn out to be malformed.
 */
export class ModelIntake {
  private busy = false;
  /** The newest message that came during a check. */
  private waiting?: MdpMessage;

  /** `beat` is called before each piece of work that holds up the timers. */
  constructor(
    private readonly supervisor: Supervisor,
    private readonly thread: WorkerThread,
    private readonly beat: () => void,
  ) {}

  take(message: MdpMessage): void {
    this.beat();
    const copy = this.unlessRefused(() => sharedMdpMessage(message));
    setImmediate(releaseMemory);
    if (copy) this.check(copy);
  }

  private check(message: MdpMessage): void {
    if (this.busy) {
      this.waiting = message;
    } else if (entriesOf(message) < SMALL) {
      const model = this.unlessRefused(() => modelFromMessage(message));
      if (model) this.supervisor.setModel(model);
    } else {
      this.busy = true;
      this.supervisor.expectModel(true);
      const ended = (result: Model | string): void => this.ended(result);
      this.thread.start('check', message, { done: ended, failed: ended });
    }
  }

  private ended(result: Model | string): void {
    const { supervisor, waiting } = this;
    this.busy = false;
    this.waiting = undefined;
    this.beat();
    if (typeof result === 'string') supervisor.refuse('model', result);
    else supervisor.setModel(result);
    supervisor.expectModel(false);
    if (waiting) this.check(waiting);
  }

  private unlessRefused<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.supervisor.refuse('model', (error as Error).message);
      return undefined;
    }
  }
}
