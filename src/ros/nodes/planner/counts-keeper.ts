import { readCounts, writeCounts } from '../../../formats/stored/counts.js';
import { OwnedFile } from '../../../formats/stored/owned-file.js';
import { Learner } from '../../../supervisor/learning.js';
import { learningSettings, type PlannerParameters } from './parameters.js';

/** Keeps a learner's counts in a file. Unlike progress, the last few counts can be lost without harm. */
export class CountsKeeper {
  readonly learner: Learner;
  /** Why the counts are not being kept. */
  problem?: string;
  private file?: OwnedFile;
  private observationsSaved = 0;

  /** Throws InputError if another process is using the file. */
  constructor(parameters: PlannerParameters) {
    const { learning_file, checkpoint_file } = parameters;
    const name = learning_file || (checkpoint_file && `${checkpoint_file}.counts`);
    this.learner = new Learner(learningSettings(parameters));
    if (!name) return;
    this.file = new OwnedFile(name);
    this.file.claim();
    this.read(this.file);
  }

  save(): void {
    // A file on a disk that was mounted late holds counts that this process has not seen.
    if (this.file?.replaced()) this.read(this.file);
    const { file } = this;
    const { counts, observations } = this.learner;
    if (!file || observations === this.observationsSaved) return;
    try {
      file.use(() => writeCounts(file.name, counts));
      this.observationsSaved = observations;
      this.problem = undefined;
    } catch (error) {
      this.problem = `The learnt counts are not being saved: ${(error as Error).message}`;
    }
  }

  private read(file: OwnedFile): void {
    try {
      const counts = file.use(() => readCounts(file.name));
      if (counts) this.learner.absorb(counts);
    } catch (error) {
      this.file = undefined;
      const cure = 'The file is untouched, and new counts are not saved. Move it away and start the node again.';
      this.problem = `The learnt counts cannot be used: ${(error as Error).message} ${cure}`;
    }
  }
}
