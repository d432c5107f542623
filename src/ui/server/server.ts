import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { networkInterfaces } from 'node:os';
import { inspect } from 'node:util';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import { secureHeaders } from 'hono/secure-headers';
import { InputError } from '../../util/errors.js';
import { quote } from '../../util/text.js';
import type { Fleet } from '../live/fleet.js';
import type { About } from '../protocol.js';
import type { Workshop } from '../work/workshop.js';
import { editorRoutes } from './editor-routes.js';
import { guard, isLoopbackAddress, type Access } from './guard.js';
import { liveRoutes } from './live-routes.js';
import { ConflictError, type EditedFile } from './mission-file.js';

export const DEFAULT_PORT = 8642;
const MOST_MEGABYTES = 2;
const SHORTEST_TOKEN = 16;

const PAGE = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Rondo</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/page.css">
<script type="module" src="/page.js"></script>
</head>
<body><noscript>This page needs JavaScript.</noscript></body>
</html>
`;
const POLICY = {
  ...{ defaultSrc: ["'none'"], scriptSrc: ["'self'"], styleSrc: ["'self'"], connectSrc: ["'self'"] },
  ...{ imgSrc: ['data:'], baseUri: ["'none'"], formAction: ["'none'"], frameAncestors: ["'none'"] },
};

/** What the page shows: a mission to edit, running planners, or both. */
export interface PageContents {
  readonly workshop: Workshop;
  readonly file?: EditedFile;
  readonly fleet?: Fleet;
}

export interface Listening {
  readonly host?: string;
  /** Without one it is DEFAULT_PORT, or any that is free if that is not. */
  readonly port?: number;
  /** Without one, a token is made up unless the host is loopback. */
  readonly token?: string;
}

export interface PageServer {
  /** What to open in a browser, with the token if there is one. */
  readonly addresses: readonly string[];
  close: () => void;
}

function appOf({ workshop, file, fleet }: PageContents, access: Access): Hono {
  const [script, style] = ['js', 'css'].map((kind) =>
    readFileSync(new URL(`../page.bundle.${kind}`, import.meta.url), 'utf8'),
  );
  const about: About = { hasEditor: file !== undefined, domain: fleet?.domain };
  const tooLarge = `The page takes missions of up to ${MOST_MEGABYTES} MB. Change this one with a text editor.`;
  const app = new Hono()
    .use(
      // Browsers complain of the last two over plain HTTP.
      secureHeaders({
        ...{ contentSecurityPolicy: POLICY, xFrameOptions: 'DENY', strictTransportSecurity: false },
        ...{ crossOriginOpenerPolicy: false, originAgentCluster: false },
      }),
      guard(access),
      bodyLimit({ maxSize: MOST_MEGABYTES * 2 ** 20, onError: (context) => context.text(tooLarge, 413) }),
      (context, next) => {
        context.header('Cache-Control', 'no-store');
        return next();
      },
    )
    .get('/', (context) => context.html(PAGE))
    .get('/page.js', (context) => context.body(script, 200, { 'Content-Type': 'text/javascript; charset=utf-8' }))
    .get('/page.css', (context) => context.body(style, 200, { 'Content-Type': 'text/css; charset=utf-8' }))
    .get('/api/about', (context) => context.json(about))
    .onError((error, context) => {
      if (error instanceof HTTPException) return context.text(error.message, error.status);
      if (error instanceof InputError) return context.text(error.message, error instanceof ConflictError ? 409 : 422);
      return context.text(`This is a fault in Rondo, not in your input. Please report it:\n${inspect(error)}`, 500);
    });
  if (file) app.route('/api', editorRoutes(file, workshop));
  if (fleet) app.route('/api', liveRoutes(fleet));
  return app;
}

async function listen(server: Server, address: string, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? DEFAULT_PORT, address), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE' && port === undefined) return listen(server, address, 0);
    if (code === 'EADDRINUSE') throw new InputError(`Port ${port} is in use. Give --port another, or 0 for any.`);
    throw new InputError(
      `Cannot listen on ${address}, port ${port ?? DEFAULT_PORT} (${code}). Check --host and --port.`,
    );
  }
}

/** The addresses at which a browser reaches a server that listens on this one. */
function reachableAt(address: string): string[] {
  if (address !== '0.0.0.0' && address !== '::') return [isIPv6(address) ? `[${address}]` : address];
  const interfaces = Object.values(networkInterfaces()).flatMap((list) => list ?? []);
  return interfaces.filter(({ family }) => family === 'IPv4').map((own) => own.address);
}

/** Serves the page until `close`. Throws InputError. */
export async function servePage(contents: PageContents, listening: Listening = {}): Promise<PageServer> {
  const host = listening.host || '127.0.0.1';
  const { address } = await lookup(host).catch(() => {
    throw new InputError(`There is no host ${quote(host)}. Give --host an address of this machine, or 0.0.0.0.`);
  });
  const isLoopback = isLoopbackAddress(address);
  const token = listening.token ?? (isLoopback ? undefined : randomBytes(18).toString('base64url'));
  if (token !== undefined && token.length < SHORTEST_TOKEN) {
    throw new InputError(`The token in RONDO_UI_TOKEN is too short. Give it at least ${SHORTEST_TOKEN} characters.`);
  }
  const respond = getRequestListener(appOf(contents, { host, isLoopback, token }).fetch, {
    overrideGlobalObjects: false,
  });
  const server = createServer((request, response) => void respond(request, response));
  await listen(server, address, listening.port);
  const { port } = server.address() as AddressInfo;
  const query = token === undefined ? '' : `?token=${encodeURIComponent(token)}`;
  return {
    addresses: reachableAt(address).map((own) => `http://${own}:${port}/${query}`),
    close: () => server.close().closeAllConnections(),
  };
}
