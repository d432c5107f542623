import { InputError } from '../../util/errors.js';
import { printable } from '../../util/text.js';
import type { RondoMessages, RondoServices } from '../messages/generated.js';
import type { Header, StandardMessages } from '../messages/standard.js';
import { readParameterSources, splitParameterArguments } from './arguments.js';
import { Inbox } from './inbox.js';
import { overridesFor, PARAMETER_TYPES, Parameters, type ParameterSpecs, type ParameterValues } from './parameters.js';
import {
  loadRclnodejs,
  type Logger,
  type MessageInfo,
  type RclActionClient,
  type RclClient,
  type RclNode,
  type Rclnodejs,
  type ParameterOverrides,
  type RclPublisher,
  type RclSubscription,
} from './rclnodejs.js';

type Messages = StandardMessages & RondoMessages;

/** Every profile keeps the last `depth` messages. */
interface Qos {
  readonly depth: number;
  readonly reliable: boolean;
  /** Transient-local: a subscriber that comes later still gets the messages. */
  readonly latched: boolean;
}

export const LATCHED: Qos = { depth: 1, reliable: true, latched: true };
export const RELIABLE: Qos = { depth: 100, reliable: true, latched: false };
/** For subscribing to sensors: it hears reliable and best-effort publishers, and keeps only the newest message. */
export const NEWEST: Qos = { depth: 1, reliable: false, latched: false };

export type Publisher<Type extends keyof Messages> = RclPublisher<Messages[Type]>;
export type Client<Type extends keyof RondoServices> = RclClient<
  RondoServices[Type]['request'],
  RondoServices[Type]['response']
>;

/** How long the executor may sleep before it looks for a shutdown. Messages wake it at once. */
const SPIN_MILLISECONDS = 50;
const PUBLISHERS_REMEMBERED = 64;
const CLOCK_COMPLAINT_SECONDS = { first: 5, then: 60 };
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Seconds on a clock that neither the simulator nor a change of the date can move. */
export function wallTime(): number {
  return performance.now() / 1000;
}

/** A ROS node. An exception that leaves a callback of rclnodejs aborts the process, so all are caught and logged. */
export class RosNode {
  readonly log: Logger;
  readonly fullName: string;
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly cleanups: (() => void | Promise<void>)[] = [];
  private readonly declared: Parameters;
  private readonly inbox: Inbox;
  private closing = false;

  constructor(
    readonly rcl: Rclnodejs,
    private readonly node: RclNode,
    /** The parameter values that were given, whether or not the node has such parameters. */
    readonly overrides: ReadonlyMap<string, unknown>,
    /** Ends `runNode`, which throws the error if one is given. */
    readonly stop: (error?: Error) => void,
  ) {
    const logger = node.getLogger();
    const method = (name: keyof Logger) => (text: string) => logger[name](printable(text));
    this.log = { info: method('info'), warn: method('warn'), error: method('error') };
    this.declared = new Parameters(rcl, node, overrides);
    this.inbox = new Inbox(node, (callback) => this.guarded(callback));
    this.fullName = node.getFullyQualifiedName();
    this.watchClock();
  }

  /** The parameters' current values. Throws InputError if one was given a wrong value. */
  parameters<Specs extends ParameterSpecs>(specs: Specs): ParameterValues<Specs> {
    return this.declared.declare(specs);
  }

  /** The node's clock in seconds, which follows /clock under use_sim_time. */
  now(): number {
    return Number(this.node.now().nanoseconds) / 1e9;
  }

  header(frame = ''): Header {
    const { nanoseconds } = this.node.now();
    const stamp = { sec: Number(nanoseconds / 1_000_000_000n), nanosec: Number(nanoseconds % 1_000_000_000n) };
    return { stamp, frame_id: frame };
  }

  publisher<Type extends keyof Messages>(type: Type, topic: string, qos: Qos): Publisher<Type> {
    return this.node.createPublisher(type, topic, this.options(qos));
  }

  unpublish(publisher: object): void {
    this.node.destroyPublisher(publisher);
  }

  subscribe<Type extends keyof Messages>(
    type: Type,
    topic: string,
    qos: Qos,
    callback: (message: Messages[Type]) => void,
  ): void {
    this.node.createSubscription(type, topic, this.options(qos), (message: Messages[Type]) =>
      this.guarded(() => callback(message)),
    );
  }

  /**
   * Hears latched and volatile publishers alike. That takes two subscriptions, yet each message is passed on once, with
   * an id that is the same for every receiver.
   */
  subscribeLatchedOrNot<Type extends keyof Messages>(
    type: Type,
    topic: string,
    callback: (message: Messages[Type], id: string) => void,
  ): void {
    const newest = new Map<string, { sent: bigint; latched: boolean }>();
    for (const latched of [true, false]) {
      const take = (message: Messages[Type], { publisherGid, sourceTimestamp }: MessageInfo): void => {
        const publisher = publisherGid.toString('hex');
        const last = newest.get(publisher);
        if (last && last.latched !== latched && sourceTimestamp <= last.sent) return;
        newest.delete(publisher);
        newest.set(publisher, { sent: sourceTimestamp, latched });
        if (newest.size > PUBLISHERS_REMEMBERED) newest.delete(newest.keys().next().value!);
        this.guarded(() => callback(message, `${publisher}:${sourceTimestamp}`));
      };
      this.node.createSubscription(type, topic, this.options({ ...LATCHED, latched }), take);
    }
  }

  /** Topics that are subscribed to in this way are heard in the order in which they were sent. Returns the undoing. */
  subscribeInOrder<Type extends keyof Messages>(
    type: Type,
    topic: string,
    profiles: readonly Qos[],
    callback: (message: Messages[Type], id: string) => void,
  ): () => void {
    return this.inbox.subscribe(
      type,
      topic,
      profiles.map((qos) => this.options(qos)),
      callback,
    );
  }

  /** `callback` may call `answer` at once or later, but only once. */
  serve<Type extends keyof RondoServices>(
    type: Type,
    name: string,
    callback: (
      request: RondoServices[Type]['request'],
      answer: (response: RondoServices[Type]['response']) => void,
    ) => void,
  ): void {
    this.node.createService<RondoServices[Type]['request'], RondoServices[Type]['response']>(
      type,
      name,
      (request, response) => this.guarded(() => callback(request, (answer) => response.send(answer))),
    );
  }

  client<Type extends keyof RondoServices>(type: Type, name: string): Client<Type> {
    return this.node.createClient(type, name);
  }

  actionClient<Result, Feedback>(type: string, name: string): RclActionClient<Result, Feedback> {
    return new this.rcl.ActionClient(this.node, type, name);
  }

  /** The full names of the domain's topics of a type. */
  topicsOfType(type: keyof Messages): string[] {
    return this.node.getTopicNamesAndTypes().flatMap(({ name, types }) => (types.includes(type) ? name : []));
  }

  /** The ids of a topic's publishers. */
  publishersOf(topic: string): string[] {
    return this.node.getPublishersInfoByTopic(topic).map((info) => info.endpoint_gid.join());
  }

  /** A topic's subscribers: the name of each one's node, and the type that it expects. */
  subscribersOf(topic: string): { node: string; type: string }[] {
    return this.node
      .getSubscriptionsInfoByTopic(topic)
      .map((info) => ({ node: info.node_name, type: info.topic_type }));
  }

  /** A timer on the wall clock. */
  every(seconds: number, callback: () => void): void {
    this.timers.push(setInterval(() => this.guarded(callback), seconds * 1000));
  }

  /** Adds work for the end, when no callback runs any more and publishing still works. */
  onStop(cleanup: () => void | Promise<void>): void {
    this.cleanups.push(cleanup);
  }

  guarded(callback: () => void): void {
    if (this.closing) return;
    try {
      callback();
    } catch (error) {
      this.log.error(error instanceof InputError ? error.message : ((error as Error).stack ?? String(error)));
    }
  }

  async close(): Promise<void> {
    this.closing = true;
    this.timers.forEach(clearInterval);
    for (const cleanup of this.cleanups) await cleanup();
  }

  private options(qos: Qos): { qos: object } {
    return qosOptions(this.rcl, qos);
  }

  private watchClock(): void {
    let seconds = 0;
    this.every(1, () => {
      seconds = this.node.getParameter('use_sim_time').value && this.now() === 0 ? seconds + 1 : 0;
      if (seconds % CLOCK_COMPLAINT_SECONDS.then !== CLOCK_COMPLAINT_SECONDS.first) return;
      const cause = this.publishersOf('/clock').length > 0 ? 'The simulator may be paused' : 'Nothing publishes /clock';
      this.log.warn(
        `use_sim_time is set, and the clock stays at 0, so no timed job or wait will end. ${cause}. ` +
          'Start the simulator, or set use_sim_time to false.',
      );
    });
  }
}

function qosOptions(rcl: Rclnodejs, { depth, reliable, latched }: Qos): { qos: object } {
  // The numbers are those of rmw's enumerations. A policy that is left out would be the middleware's choice.
  const keepLast = 1;
  return { qos: new rcl.QoS(keepLast, depth, reliable ? 1 : 2, latched ? 1 : 2) };
}

async function createNode(name: string): Promise<{ rcl: Rclnodejs; node: RclNode; overrides: Map<string, unknown> }> {
  const { rcl, addon } = loadRclnodejs();
  let overrides = new Map<string, unknown>();
  let given: ParameterOverrides = [];
  class Node extends rcl.Node {
    /** Called by the constructor, in place of rclnodejs's own reading. Only the clock needs its value so early. */
    _getNativeParameterOverrides(): Map<string, unknown> {
      overrides = overridesFor(given, this.getFullyQualifiedName());
      const simulated = overrides.get('use_sim_time') ?? false;
      if (typeof simulated !== 'boolean') throw new Error('parameter "use_sim_time" must be true or false');
      return new Map([['use_sim_time', new rcl.Parameter('use_sim_time', PARAMETER_TYPES.boolean, simulated)]]);
    }

    /** rclnodejs subscribes to /clock with no profile, and so as reliable. Gazebo 11 and bags publish best effort. */
    override createSubscription<Message>(
      type: string,
      topic: string,
      options: { qos: object } | ((message: Message) => void),
      callback: (message: Message, info: MessageInfo) => void,
    ): RclSubscription {
      if (typeof options !== 'function') return super.createSubscription(type, topic, options, callback);
      return super.createSubscription(type, topic, qosOptions(rcl, NEWEST), options);
    }

    /** rclnodejs's own services and clock may throw on what arrives, which would abort the process. */
    override execute = (handles: object[]): void => {
      try {
        (rcl.Node.prototype as RclNode).execute.call(this, handles);
      } catch (error) {
        this.getLogger().error(printable(`A message or request could not be handled: ${(error as Error).message}`));
      }
    };
  }
  try {
    const { others, sources } = splitParameterArguments(process.argv);
    given = readParameterSources(addon, sources);
    await rcl.init(undefined, others);
    const node = new Node(name);
    return { rcl, node, overrides };
  } catch (error) {
    rcl.shutdownAll();
    throw new InputError(`Cannot start the ROS node: ${(error as Error).message}`);
  }
}

/**
 * Runs a node until a signal or its own `stop`. It takes `--ros-args` from the command line. `setUp` creates the
 * publishers, subscriptions and timers; no message is handed over before it returns.
 */
export async function runNode(name: string, setUp: (node: RosNode) => void): Promise<void> {
  let stop!: (error?: Error) => void;
  const stopped = new Promise<Error | undefined>((resolve) => (stop = resolve));
  for (const signal of STOP_SIGNALS) process.on(signal, () => stop());
  if (process.send) {
    // A node that another Node program started must not outlive it.
    if (!process.connected) stop();
    process.on('disconnect', () => stop()).channel?.unref();
  }
  const { rcl, node, overrides } = await createNode(name);
  const rosNode = new RosNode(rcl, node, overrides, stop);
  try {
    setUp(rosNode);
    node.spin(SPIN_MILLISECONDS);
    const error = await stopped;
    if (error) throw error;
  } finally {
    await rosNode.close();
    // Shutting down inside one of the executor's callbacks would wait for that callback for ever.
    await new Promise(setImmediate);
    rcl.shutdownAll();
  }
}
