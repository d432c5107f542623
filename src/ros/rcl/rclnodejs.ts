import { createRequire } from 'node:module';
import { join } from 'node:path';
import { InputError } from '../../util/errors.js';
import { RCLNODEJS, RCLNODEJS_ADDON } from '../setup/addons.js';

/** The part of rclnodejs that Rondo uses. */
export interface Rclnodejs {
  init: (context: undefined, argv: string[]) => Promise<void>;
  shutdownAll: () => void;
  removeSignalHandlers: () => void;
  Node: new (name: string) => RclNode;
  ActionClient: new <Result, Feedback>(node: RclNode, type: string, name: string) => RclActionClient<Result, Feedback>;
  ClientGoalHandle: new <Result>(client: object, id: GoalId, answer: { accepted: boolean }) => RclGoalHandle<Result>;
  QoS: new (history: number, depth: number, reliability: number, durability: number) => object;
  Parameter: new (name: string, type: number, value: unknown) => RclParameter;
  ParameterDescriptor: new (name: string, type: number, description: string, readOnly: boolean) => object;
}

export interface RclParameter {
  readonly name: string;
  readonly value: unknown;
}

/** rcl_interfaces/Parameter. `type` says which field holds the value. */
export interface ParameterMessage {
  readonly name: string;
  readonly value: Readonly<Record<string, unknown>> & { readonly type: number };
}

export interface SetResult {
  readonly successful: boolean;
  readonly reason: string;
}

type SetHandler<Answer> = (
  request: { readonly parameters: ParameterMessage[] },
  response: { readonly template: Answer; send: (answer: Answer) => void },
) => void;

export interface MessageInfo {
  readonly sourceTimestamp: bigint;
  readonly publisherGid: Buffer;
}

export interface Logger {
  info: (message: string) => void;
  warn: (message: string) => void;
  error: (message: string) => void;
}

export interface RclPublisher<Message> {
  /** A typed array must be of the field's own kind and fill its whole buffer: a subarray sends the wrong elements. */
  publish: (message: Message) => void;
  waitForAllAcked: (nanoseconds: bigint) => boolean;
  readonly subscriptionCount: number;
  readonly topic: string;
}

export interface RclSubscription {
  readonly handle: object;
}

interface GoalId {
  readonly uuid: Uint8Array;
}

export interface RclGoalHandle<Result> {
  readonly accepted: boolean;
  readonly status: number;
  getResult: () => Promise<Result>;
  cancelGoal: () => Promise<{ readonly return_code: number }>;
}

export interface RclActionClient<Result, Feedback> {
  readonly _feedbackCallbacks: Map<string, unknown>;
  isActionServerAvailable: () => boolean;
  sendGoal: (
    goal: object,
    onFeedback: ((feedback: Feedback) => void) | undefined,
    id: GoalId,
  ) => Promise<RclGoalHandle<Result>>;
}

export interface RclClient<Request, Response> {
  readonly serviceName: string;
  isServiceServerAvailable: () => boolean;
  sendRequest: (request: Request, callback: (response: Response) => void) => void;
}

export interface RclNode {
  getFullyQualifiedName: () => string;
  getTopicNamesAndTypes: () => { readonly name: string; readonly types: readonly string[] }[];
  getPublishersInfoByTopic: (topic: string) => { readonly endpoint_gid: readonly number[] }[];
  getSubscriptionsInfoByTopic: (topic: string) => { readonly node_name: string; readonly topic_type: string }[];
  getParameter: (name: string) => RclParameter;
  getLogger: () => Logger;
  now: () => { readonly nanoseconds: bigint };
  createPublisher: <Message>(type: string, topic: string, options: { qos: object }) => RclPublisher<Message>;
  // eslint-disable-next-line @typescript-eslint/method-signature-style -- a subclass overrides it for the constructor
  createSubscription<Message>(
    type: string,
    topic: string,
    options: { qos: object },
    callback: (message: Message, info: MessageInfo) => void,
  ): RclSubscription;
  createService: <Request, Response>(
    type: string,
    name: string,
    callback: (request: Request, response: { send: (answer: Response) => void }) => void,
  ) => object;
  createClient: <Request, Response>(type: string, name: string) => RclClient<Request, Response>;
  destroyPublisher: (publisher: object) => void;
  destroySubscription: (subscription: RclSubscription) => void;
  declareParameter: (parameter: RclParameter, descriptor: object) => void;
  setParametersAtomically: (parameters: RclParameter[]) => SetResult;
  readonly _parameterService: {
    _handleSetParameters: SetHandler<{ results: SetResult[] }>;
    _handleSetParametersAtomically: SetHandler<{ result: SetResult }>;
  };
  /** Takes and hands over whatever has arrived for these handles. */
  execute: (handles: object[]) => void;
  spin: (timeoutMilliseconds: number) => void;
}

/** The parameters that the command line and its files give, per pattern of node names, in their order. */
export type ParameterOverrides = readonly { readonly name: string; readonly parameters: readonly RclParameter[] }[];

export interface Addon {
  createContext: () => object;
  init: (context: object, argv: string[]) => void;
  shutdown: (context: object) => void;
  getParameterOverrides: (context: object) => ParameterOverrides | undefined;
}

/** Loads the copy of rclnodejs that was built for this ROS. Never call it in a worker thread: that crashes. */
export function loadRclnodejs(): { rcl: Rclnodejs; addon: Addon } {
  const folder = process.env.RONDO_ADDONS;
  if (!folder) throw new InputError('This program needs the ROS environment. Start it with "rondo env".');
  const require = createRequire(import.meta.url);
  let addon: Addon;
  try {
    // If rclnodejs itself failed to load the addon, it would hide the cause and delete its build.
    addon = require(join(folder, RCLNODEJS_ADDON)) as Addon;
  } catch (error) {
    const cure = 'Source the ROS workspace again, or delete the cache folder to have it rebuilt.';
    throw new InputError(`Cannot load rclnodejs: ${(error as Error).message}\n${cure}`);
  }
  const rcl = (require(join(folder, RCLNODEJS, 'index.js')) as { default: Rclnodejs }).default;
  // Its handler of SIGINT shuts ROS down under the node's feet, and does not exit.
  rcl.removeSignalHandlers();
  return { rcl, addon };
}
