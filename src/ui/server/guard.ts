// Who may talk to the server. A page of another site runs in the operator's own browser, so loopback alone is no proof.
import { createHash, timingSafeEqual } from 'node:crypto';
import { BlockList, isIP } from 'node:net';
import { hostname } from 'node:os';
import type { Context, MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';

export interface Access {
  /** The name or address that the server was told to listen on. */
  readonly host: string;
  readonly isLoopback: boolean;
  readonly token?: string;
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export function isLoopbackAddress(address: string): boolean {
  return isIP(address) !== 0 && LOOPBACK.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
}

/** Another site can point its own name at this machine, but it cannot be an address or this machine's name. */
function isOwnName(name: string, { host, isLoopback }: Access): boolean {
  const address = name.replace(/^\[(.*)\]$/, '$1');
  if (name === 'localhost' || name === host.toLowerCase() || isLoopbackAddress(address)) return true;
  const machine = hostname().toLowerCase();
  return !isLoopback && (isIP(address) !== 0 || name === machine || name === `${machine}.local`);
}

/** Browsers give an Origin with every request that could change anything. Other programs give none. */
function isFromOwnPage({ req }: Context, host: string): boolean {
  const origin = req.header('origin');
  if (origin !== undefined) return origin === `http://${host}` || origin === `https://${host}`;
  const isLinkToPage = req.method === 'GET' && req.path === '/';
  return isLinkToPage || ['same-origin', 'none'].includes(req.header('sec-fetch-site') ?? 'none');
}

function isSameSecret(given: string | undefined, token: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return given !== undefined && timingSafeEqual(digest(given), digest(token));
}

/** Checks the Host, the Origin and the token of every request. */
export function guard(access: Access): MiddlewareHandler {
  return async (context, next) => {
    const { req } = context;
    const host = (req.header('host') ?? '').toLowerCase();
    const [, name = '', port = ''] = /^(.*?)(?::(\d+))?$/.exec(host) ?? [];
    if (!isOwnName(name, access)) {
      return context.text('This is not a name of this server. Use the address that "rondo ui" printed.', 403);
    }
    if (!isFromOwnPage(context, host)) return context.text('Requests from other sites are refused.', 403);
    const { token } = access;
    if (token === undefined) return next();
    // Browsers share cookies between the ports of a machine.
    const cookie = `rondo-token-${port}`;
    if (req.method === 'GET' && req.path === '/' && isSameSecret(req.query('token'), token)) {
      setCookie(context, cookie, token, { httpOnly: true, sameSite: 'Lax' });
      return context.redirect('/');
    }
    const bearer = /^Bearer (.*)$/.exec(req.header('authorization') ?? '')?.[1];
    if (isSameSecret(bearer ?? getCookie(context, cookie), token)) return next();
    return context.text('This needs the token. Open the whole address that "rondo ui" printed.', 401);
  };
}
