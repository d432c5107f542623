import { join } from 'node:path';
import { ROOT } from '../support/cli.js';
import { itGivesTheKnownAnswers } from './support/known-answers.js';

describe('missions with known answers', () => {
  itGivesTheKnownAnswers(join(ROOT, 'test/missions'));
  itGivesTheKnownAnswers(join(ROOT, 'test/missions/site'));
});
