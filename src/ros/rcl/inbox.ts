import type { MessageInfo, RclNode, RclSubscription } from './rclnodejs.js';

/** A flood is handed over in parts, so that timers still run. */
const MAX_ROUNDS = 20;
/** A message that is older than its publisher's newest by less than this is a copy. More, and a clock was set back. */
const COPY_NANOSECONDS = 60_000_000_000n;
const PUBLISHERS_REMEMBERED = 64;

/**
 * Hands over the messages of several topics in the order in which they were sent. ROS takes one message of each topic
 * in turn, so a robot's report could overtake the reading that the robot sent just before it.
 */
export class Inbox {
  private readonly subscriptions = new Set<RclSubscription>();
  private waiting: { readonly sent: bigint; readonly handOver: () => void }[] = [];
  private isGathering = false;

  constructor(
    private readonly node: RclNode,
    private readonly guarded: (callback: () => void) => void,
  ) {}

  /**
   * Subscribes once for each of `profiles`, yet passes each message on once. Its id is the same for every receiver.
   * Returns a function that unsubscribes.
   */
  subscribe<Message>(
    type: string,
    topic: string,
    profiles: readonly { qos: object }[],
    callback: (message: Message, id: string) => void,
  ): () => void {
    const newest = new Map<string, bigint>();
    const handOver = (message: Message, publisher: string, sent: bigint): void => {
      const age = (newest.get(publisher) ?? -1n) - sent;
      if (profiles.length > 1 && age >= 0n && age < COPY_NANOSECONDS) return;
      newest.delete(publisher);
      newest.set(publisher, sent);
      if (newest.size > PUBLISHERS_REMEMBERED) newest.delete(newest.keys().next().value!);
      callback(message, `${publisher}:${sent}`);
    };
    const take = (message: Message, { publisherGid, sourceTimestamp: sent }: MessageInfo): void => {
      this.waiting.push({ sent, handOver: () => handOver(message, publisherGid.toString('hex'), sent) });
      if (!this.isGathering) this.empty();
    };
    const own = profiles.map((profile) => this.node.createSubscription(type, topic, profile, take));
    for (const subscription of own) this.subscriptions.add(subscription);
    return () => {
      for (const subscription of own) {
        this.subscriptions.delete(subscription);
        this.node.destroySubscription(subscription);
      }
    };
  }

  private empty(): void {
    const handles = Array.from(this.subscriptions, ({ handle }) => handle);
    this.isGathering = true;
    for (let round = 0, count = 0; handles.length > 1 && count < this.waiting.length && round < MAX_ROUNDS; round++) {
      count = this.waiting.length;
      this.node.execute(handles);
    }
    this.isGathering = false;
    for (const { handOver } of this.waiting.splice(0).sort((a, b) => Number(a.sent - b.sent))) this.guarded(handOver);
  }
}
