import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';

/** The given text fields of a request's JSON. No form of another site can send JSON, so the type is checked too. */
export async function fieldsOf<Key extends string>({ req }: Context, ...keys: Key[]): Promise<Record<Key, string>> {
  if (!/^application\/json\s*(;|$)/i.test(req.header('content-type') ?? '')) {
    throw new HTTPException(415, { message: 'Send JSON, with "Content-Type: application/json".' });
  }
  const body = await req.json<Partial<Record<Key, unknown>> | null>().catch(() => null);
  if (keys.every((key) => typeof body?.[key] === 'string')) return body as Record<Key, string>;
  throw new HTTPException(400, { message: `Send a JSON object with these texts: ${keys.join(', ')}.` });
}
