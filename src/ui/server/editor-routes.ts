import { Hono, type Context } from 'hono';
import type { DraftRequest } from '../work/jobs.js';
import type { Workshop } from '../work/workshop.js';
import type { EditedFile } from './mission-file.js';
import { fieldsOf } from './requests.js';

/** The page keeps the draft, and sends it whole. Work on it ends when the page hangs up, as it does for a newer one. */
export function editorRoutes(file: EditedFile, workshop: Workshop): Hono {
  const draftOf = async (context: Context): Promise<DraftRequest> => {
    const { text } = await fieldsOf(context, 'text');
    file.admit(text);
    return { path: file.path, text };
  };
  return new Hono()
    .get('/mission', (context) => context.json(file.read()))
    .put('/mission', async (context) => {
      const { text, version } = await fieldsOf(context, 'text', 'version');
      return context.json(file.save(text, version));
    })
    .post('/draft/picture', async (context) =>
      context.json(await workshop.run('drawDraft', await draftOf(context), context.req.raw.signal)),
    )
    .post('/draft/plan', async (context) =>
      context.json(await workshop.run('planDraft', await draftOf(context), context.req.raw.signal)),
    );
}
