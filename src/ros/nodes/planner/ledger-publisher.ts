import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Ledger } from '../../../supervisor/recovery/ledger.js';
import type { Supervisor } from '../../../supervisor/supervisor.js';
import { ledgerBody } from '../../messages/ledger-message.js';
import { RELIABLE, RosNode } from '../../rcl/node.js';

const HEARTBEAT_SECONDS = 0.5;
const TOPIC = 'mission/ledger';

/** Sends the ledger, and listens for that of another planner. A driver finds this topic before the status. */
export function publishLedger(node: RosNode, supervisor: Supervisor): void {
  const id = randomUUID();
  const publisher = node.publisher('rondo_planner/msg/Ledger', TOPIC, RELIABLE);
  let sent: Ledger | undefined;
  let listeners = 1;
  const send = (): void => {
    sent = supervisor.snapshot.ledger;
    publisher.publish({ header: node.header(), ...ledgerBody(id, sent) });
  };
  supervisor.subscribe(({ ledger }) => {
    const before = listeners;
    listeners = publisher.subscriptionCount;
    // One of the listeners is this node itself.
    if (listeners > 1 && (listeners !== before || !isDeepStrictEqual(ledger, sent))) send();
  });
  node.subscribe('rondo_planner/msg/Ledger', TOPIC, RELIABLE, ({ planner }) => {
    if (planner !== id) supervisor.hearRival();
  });
  node.every(HEARTBEAT_SECONDS, send);
}
