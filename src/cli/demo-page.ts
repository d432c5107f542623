import type { Audience } from '../ros/nodes/demo.js';
import { watchPlanners } from '../ros/nodes/ui/ui-node.js';
import { wallTime } from '../ros/rcl/node.js';
import { Fleet } from '../ui/live/fleet.js';
import { servePage } from '../ui/server/server.js';
import { Workshop } from '../ui/work/workshop.js';

/** How long the demo outlasts its summary for a first visitor, and a visitor who may only be reloading the page. */
const WAIT_SECONDS = { first: 60, again: 10 };

/** Serves the page beside the demo. With `waits`, a person at the terminal gets time to open it. */
export async function serveDemoPage(
  say: (line: string) => void,
  waits: boolean,
): Promise<Audience & { close: () => Promise<void> }> {
  const workshop = new Workshop();
  const fleet = new Fleet(process.env.ROS_DOMAIN_ID!, workshop);
  const server = await servePage({ workshop, fleet }, { token: process.env.RONDO_UI_TOKEN });
  const [address] = server.addresses;
  say(`Rondo's page is at ${address}`);
  let endsAt: number | undefined;
  return {
    // Drawing a large map takes time, so the planner is not followed before someone looks.
    join: (node) => watchPlanners(node, fleet, () => fleet.isViewed),
    isWatching: () => fleet.isViewed,
    wantsMore() {
      if (endsAt === undefined && (waits || fleet.isViewed)) {
        say(`\nWatch and steer the robot at ${address}`);
        say('It drives on while that page is open, or else for a minute. Ctrl-C ends it now.');
        endsAt = wallTime() + WAIT_SECONDS.first;
      }
      if (fleet.isViewed) endsAt = wallTime() + WAIT_SECONDS.again;
      return wallTime() < (endsAt ?? 0);
    },
    async close() {
      server.close();
      await workshop.close();
    },
  };
}
