import { withoutValues } from '../../../site/variables/places.js';
import type { OrderDetails } from '../../../supervisor/ports.js';
import { keepOutOf } from '../../../supervisor/status/keep-out.js';
import type { Supervisor } from '../../../supervisor/supervisor.js';
import { MASK_TOPIC, maskMessage } from '../../messages/mask-message.js';
import { pathMessage, ROUTE_TOPIC } from '../../messages/path-message.js';
import { LATCHED, type Publisher, type RosNode } from '../../rcl/node.js';

const PERIOD_SECONDS = 0.2;

/** Publishes the way ahead and the regions to keep out of. Both take time to send, so only while someone listens. */
export class RoutePublisher {
  private readonly routes: Publisher<'nav_msgs/msg/Path'>;
  private readonly masks: Publisher<'nav_msgs/msg/OccupancyGrid'>;
  private details?: OrderDetails;
  private isSent = true;
  private masked?: { readonly model: object; readonly contents: string };

  constructor(private readonly node: RosNode) {
    this.routes = node.publisher('nav_msgs/msg/Path', ROUTE_TOPIC, LATCHED);
    this.masks = node.publisher('nav_msgs/msg/OccupancyGrid', MASK_TOPIC, LATCHED);
  }

  /** To be called before the order is sent, so that a driver has both when it sets out. No order has no way. */
  announce(details: OrderDetails | undefined): void {
    this.details = details;
    this.isSent = this.routes.subscriptionCount > 0;
    if (this.isSent) this.routes.publish(pathMessage(this.node.header(details?.model.frame), details?.way() ?? []));
  }

  follow(supervisor: Pick<Supervisor, 'snapshot'>): void {
    this.node.every(PERIOD_SECONDS, () => {
      const { standing, inUse } = supervisor.snapshot;
      if (!this.isSent || (this.details && !standing)) this.announce(standing && this.details);
      if (!inUse || this.masks.subscriptionCount === 0) return;
      const [model, forbidden] = [withoutValues(inUse.model), keepOutOf(supervisor.snapshot)];
      const contents = JSON.stringify(forbidden);
      if (model === this.masked?.model && contents === this.masked.contents) return;
      this.masked = { model, contents };
      const mask = maskMessage(model, forbidden);
      if (mask) this.masks.publish({ header: this.node.header(model.frame), ...mask });
    });
  }
}
