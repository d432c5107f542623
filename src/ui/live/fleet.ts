import type { PlannerView } from '../protocol.js';
import type { Workshop } from '../work/workshop.js';
import { WatchedPlanner, type PlannerPort } from './watched-planner.js';

/** Every planner that has been seen on a ROS domain. One that has gone stays, with its history. */
export class Fleet {
  private readonly planners = new Map<string, WatchedPlanner>();
  private readonly viewers = new Set<object>();

  constructor(
    readonly domain: string,
    private readonly workshop: Workshop,
  ) {}

  /** Whether any browser has the page open. */
  get isViewed(): boolean {
    return this.viewers.size > 0;
  }

  /** Returns what to call when that browser has gone. */
  admitViewer(): () => void {
    const viewer = {};
    this.viewers.add(viewer);
    return () => void this.viewers.delete(viewer);
  }

  add(namespace: string, port: PlannerPort): WatchedPlanner {
    const planner = new WatchedPlanner(namespace, port, this.workshop);
    this.planners.set(namespace, planner);
    return planner;
  }

  find(namespace: string): WatchedPlanner | undefined {
    return this.planners.get(namespace);
  }

  views(): PlannerView[] {
    const views = [...this.planners.values()].flatMap((planner) => planner.view() ?? []);
    return views.sort((a, b) => a.namespace.localeCompare(b.namespace, 'en', { numeric: true }));
  }
}
