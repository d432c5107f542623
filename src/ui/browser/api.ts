export const UNREACHABLE = 'The server cannot be reached. Check the network, and that "rondo ui" still runs.';

/** The server's refusal, in its own words. The status is 0 if there was no answer. */
export class ServerError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** With a body this is a POST, unless `options` say otherwise. Throws ServerError. */
export async function ask<Answer>(path: string, body?: object, options: RequestInit = {}): Promise<Answer> {
  const sent = body && { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(`/api/${path}`, { ...sent, ...options }).catch(() => {
    throw new ServerError(UNREACHABLE, 0);
  });
  if (!response.ok) throw new ServerError(await response.text(), response.status);
  return (await response.json()) as Answer;
}
