import type { Done, GoalHandle } from '../goal-handle.js';

export interface DockingPorts {
  dock: (name: string, done: Done) => GoalHandle;
  undock: (done: Done) => GoalHandle;
}

/** Keeps a robot on its dock through charges and waits, and takes it off before it drives. */
export class Docking {
  private docked = false;

  constructor(private readonly ports: DockingPorts) {}

  get isDocked(): boolean {
    return this.docked;
  }

  /** For a driver that starts while the robot is charging. */
  assumeDocked(): void {
    this.docked = true;
  }

  /** Nav2 answers at once if the robot is on that dock already. */
  dock(name: string, done: Done): GoalHandle {
    return this.ports.dock(name, (outcome, reason) => {
      this.docked ||= outcome === 'succeeded';
      done(outcome, reason && `docking at ${JSON.stringify(name)}: ${reason}`);
    });
  }

  /** Starts a move, after undocking if need be. */
  leave(move: () => GoalHandle, done: Done): GoalHandle {
    if (!this.docked) return move();
    let isStopping = false;
    let handle = this.ports.undock((outcome, reason) => {
      if (outcome !== 'succeeded') return done(outcome, reason && `undocking: ${reason}`);
      this.docked = false;
      if (isStopping) done('stopped');
      else handle = move();
    });
    return {
      stop() {
        isStopping = true;
        handle.stop();
      },
      isWaiting: () => handle.isWaiting?.() ?? false,
    };
  }
}
