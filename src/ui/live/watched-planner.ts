import type { PackedMission } from '../../formats/mission/packed.js';
import type { Model } from '../../model/model.js';
import { stateFinder } from '../../model/names.js';
import type { Pose } from '../../util/geometry.js';
import type { CommandAnswer, Picture, PlannerNews, PlannerView } from '../protocol.js';
import type { Chart } from '../work/jobs.js';
import type { Workshop } from '../work/workshop.js';
import { MissionHistory } from './history.js';

/** A planner sends its status every second. */
const SILENT_MILLISECONDS = 5000;
const MOST_ROUTE_POINTS = 2000;

/** What the page needs of the way to one planner and its robot. */
export interface PlannerPort {
  command: (text: string) => Promise<CommandAnswer>;
  poseIn: (frame: string) => Pose | undefined;
}

/** All that is known of one running planner. */
export class WatchedPlanner {
  readonly history = new MissionHistory();
  private news?: PlannerNews;
  private heardAt = 0;
  private route: PlannerView['route'] = [];
  private chart?: Chart & { readonly id: string; readonly find: (name: string) => number };
  private drawing?: { readonly id: string; readonly stop: AbortController };
  private pictureProblem = '';

  constructor(
    readonly namespace: string,
    private readonly port: PlannerPort,
    private readonly workshop: Workshop,
  ) {}

  get picture(): Picture | undefined {
    return this.chart?.picture;
  }

  hear(news: PlannerNews): void {
    this.news = news;
    this.heardAt = performance.now();
    this.history.hear(news, Date.now());
  }

  hearRoute(poses: readonly Pose[]): void {
    const every = Math.ceil(poses.length / MOST_ROUTE_POINTS);
    const kept = poses.filter((_, index) => index % every === 0 || index === poses.length - 1);
    this.route = kept.map(({ x, y }) => [+x.toFixed(3), +y.toFixed(3)]);
  }

  /** Draws the planner's model, unless `id` says that it is the last one again. */
  hearModel(id: string, source: PackedMission | Model): void {
    if (id === this.drawing?.id) return;
    this.drawing?.stop.abort();
    const { stop } = (this.drawing = { id, stop: new AbortController() });
    this.workshop.run('drawRunning', source, stop.signal).then(
      (chart) => {
        this.chart = { ...chart, id, find: stateFinder(chart.states) };
        this.pictureProblem = '';
      },
      (error: Error) => stop.signal.aborted || this.lackModel(error.message),
    );
  }

  /** An old map is not shown in place of one that cannot be drawn. */
  lackModel(problem: string): void {
    this.drawing?.stop.abort();
    this.chart = this.drawing = undefined;
    this.pictureProblem = problem;
  }

  async command(text: string): Promise<CommandAnswer> {
    const answer = await this.port.command(text);
    this.history.note(`${text}: ${answer.accepted ? 'accepted' : `refused (${answer.code})`}`, Date.now());
    return answer;
  }

  /** Undefined until the planner has been heard. */
  view(): PlannerView | undefined {
    const { namespace, news, chart, route, pictureProblem } = this;
    if (!news) return undefined;
    const placeOf = (name: string): number => chart?.placeOfState[chart.find(name)] ?? -1;
    const pose = chart && this.port.poseIn(chart.frame);
    return {
      ...{ ...news, namespace, route, pictureProblem },
      isSilent: performance.now() - this.heardAt > SILENT_MILLISECONDS,
      pictureId: chart?.id ?? '',
      costUnit: chart?.costUnit ?? '',
      place: placeOf(news.state),
      closedPlaces: news.closures
        .map(({ places }) => places.map(placeOf))
        .filter((ends) => ends.length > 0 && !ends.includes(-1)),
      pose: pose ? [+pose.x.toFixed(2), +pose.y.toFixed(2), +pose.yaw.toFixed(2)] : null,
      costs: this.history.costs(),
    };
  }
}
