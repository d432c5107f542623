import { computed, signal } from '@preact/signals';
import type { CommandAnswer, PlannerView } from '../../protocol.js';
import { ask } from '../api.js';

/** The server speaks every 2 seconds. Wi-Fi can drop without closing the connection. */
const LOST_MILLISECONDS = 6000;

/** A command, and its answer once that has come. */
interface Exchange {
  readonly namespace: string;
  readonly command: string;
  readonly answer?: CommandAnswer;
}

/** The news of all planners, and the way to command the one that is shown. */
export class FleetFeed {
  readonly planners = signal<readonly PlannerView[]>([]);
  readonly count = computed(() => this.planners.value.filter(({ isSilent }) => !isSilent).length);
  readonly isLost = signal(false);
  /** A planner that appears later never takes the place of this one under the user's finger. */
  readonly chosen = signal<string | undefined>(undefined);
  readonly shown = computed(() => this.planners.value.find(({ namespace }) => namespace === this.chosen.value));
  readonly exchange = signal<Exchange | undefined>(undefined);

  constructor(readonly domain: string) {
    this.connect();
  }

  choose(namespace: string): void {
    this.chosen.value = namespace;
  }

  async send(namespace: string, command: string): Promise<void> {
    const asked = (this.exchange.value = { namespace, command });
    const answer = await ask<CommandAnswer>('command', { planner: namespace, command }).catch(({ message }: Error) => ({
      ...{ accepted: false, code: 'no_answer', message },
    }));
    if (this.exchange.value === asked) this.exchange.value = { ...asked, answer };
  }

  private connect(): void {
    const events = new EventSource('/api/planners');
    const reconnect = (): void => {
      events.close();
      this.isLost.value = true;
      this.connect();
    };
    let timer = setTimeout(reconnect, LOST_MILLISECONDS);
    events.onerror = () => (this.isLost.value = true);
    events.onmessage = ({ data }: MessageEvent<string>) => {
      clearTimeout(timer);
      timer = setTimeout(reconnect, LOST_MILLISECONDS);
      this.isLost.value = false;
      this.planners.value = JSON.parse(data) as PlannerView[];
      this.chosen.value ??= this.planners.value.at(0)?.namespace;
    };
  }
}

/** A name as a word of a command. */
export function commandWord(name: string): string {
  return /^[^\s"']+$/.test(name) && !['all', 'box', 'wait'].includes(name.toLowerCase()) ? name : JSON.stringify(name);
}
