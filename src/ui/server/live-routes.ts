import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { streamSSE } from 'hono/streaming';
import { quote } from '../../util/text.js';
import type { Fleet } from '../live/fleet.js';
import type { WatchedPlanner } from '../live/watched-planner.js';
import { fieldsOf } from './requests.js';

const UPDATE_MILLISECONDS = 150;
/** The page takes a longer silence for a lost connection. */
const HEARTBEAT_MILLISECONDS = 2000;

export function liveRoutes(fleet: Fleet): Hono {
  const plannerOf = (namespace = '/'): WatchedPlanner => {
    const planner = fleet.find(namespace);
    if (planner) return planner;
    throw new HTTPException(404, { message: `No planner has been heard in the namespace ${quote(namespace)}.` });
  };
  return new Hono()
    .get('/planners', (context) =>
      streamSSE(context, async (stream) => {
        const leave = fleet.admitViewer();
        stream.onAbort(leave);
        for (let sent = '', sentAt = 0; !stream.aborted; await stream.sleep(UPDATE_MILLISECONDS)) {
          const data = JSON.stringify(fleet.views());
          if (data === sent && performance.now() < sentAt + HEARTBEAT_MILLISECONDS) continue;
          [sent, sentAt] = [data, performance.now()];
          await stream.writeSSE({ data });
        }
      }),
    )
    .get('/picture', (context) => context.json(plannerOf(context.req.query('planner')).picture ?? null))
    .get('/history.csv', (context) =>
      context.body(plannerOf(context.req.query('planner')).history.csv(), 200, {
        'Content-Type': 'text/csv; charset=utf-8',
        'Content-Disposition': 'attachment; filename="history.csv"',
      }),
    )
    .post('/command', async (context) => {
      const { planner, command } = await fieldsOf(context, 'planner', 'command');
      return context.json(await plannerOf(planner).command(command));
    });
}
