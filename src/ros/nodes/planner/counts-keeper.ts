import { readCounts, writeCounts } from '../../../formats/stored/counts.js';
import { Learner } from '../../../supervisor/learning.js';
import { learningSettings, type PlannerParameters } from './parameters.js';

/** Keeps a learner's counts in a file. Unlike progress, the last few counts can be lost without harm. */
export class CountsKeeper {
  readonly learner: Learner;
  /** Why the counts are not being kept. */
  problem?: string;
  private file: string;
  private observationsSaved = 0;

  constructor(parameters: PlannerParameters) {
    const { learning_file, checkpoint_file } = parameters;
    const settings = learningSettings(parameters);
    this.file = learning_file || (checkpoint_file && `${checkpoint_file}.counts`);
    try {
      this.learner = new Learner(settings, this.file ? readCounts(this.file) : undefined);
    } catch (error) {
      this.learner = new Learner(settings);
      this.file = '';
      const cure = 'The file is untouched, and new counts are not saved. Move it away and start the node again.';
      this.problem = `The learnt counts cannot be used: ${(error as Error).message} ${cure}`;
    }
  }

  save(): void {
    const { counts, observations } = this.learner;
    if (!this.file || observations === this.observationsSaved) return;
    try {
      writeCounts(this.file, counts);
      this.observationsSaved = observations;
      this.problem = undefined;
    } catch (error) {
      this.problem = `The learnt counts are not being saved: ${(error as Error).message}`;
    }
  }
}
