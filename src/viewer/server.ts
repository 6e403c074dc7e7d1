// The viewer's server. It only hands out files, to this machine alone.
import { once } from 'node:events';
import { open, readdir } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { basename, dirname, extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../base/errors.js';
import { messageOf } from '../pipeline/report/failure.js';
import type { BuildOptions } from '../pipeline/options.js';
import { KERNEL_FILE, type Session } from './session.js';

export interface ViewerOptions {
  /** The file that the page opens. It is read again at each reload. */
  readonly input?: string;
  /** What the controls start with. */
  readonly options?: BuildOptions;
  /** By default any free one. */
  readonly port?: number;
  /** The built page. By default the package's. */
  readonly pageFolder?: string;
}

export interface Viewer {
  readonly url: string;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';

/** Any other name could be a web site's, pointed at loopback to read the input. The port is free, for tunnels. */
const LOCAL_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.wasm': 'application/wasm',
};

const PAGE_POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/** OpenCascade's glue makes functions from text. A worker takes its policy from its own script, so the page need not. */
const WORKER_POLICY = "default-src 'self'; script-src 'self' 'unsafe-eval'";

const { resolve } = createRequire(import.meta.url);

/** Every address that is served, with its file. A request only looks its address up, and never becomes a path. */
async function listFiles({ input, pageFolder }: ViewerOptions): Promise<Map<string, string>> {
  const root = dirname(resolve('pnsurf/package.json'));
  const page = pageFolder ?? join(root, 'dist', 'viewer');
  const pageFiles = await readdir(page).catch(() => {
    throw new InputError('missing-dependency', `The viewer's page is missing from ${page}. Run "npm run build".`);
  });
  const samples = (await readdir(join(root, 'samples'))).filter((name) => /\.(json|step)$/.test(name));
  return new Map([
    ['/', join(page, 'index.html')],
    [`/${KERNEL_FILE}`, resolve(`opencascade.js/dist/${KERNEL_FILE}`)],
    ...pageFiles.map((name) => [`/${name}`, join(page, name)] as const),
    ...samples.map((name) => [`/samples/${name}`, join(root, 'samples', name)] as const),
    ...(input === undefined ? [] : [['/input', input] as const]),
  ]);
}

function sendText(response: ServerResponse, status: number, text: string, type = 'text/plain'): void {
  response.writeHead(status, { 'Content-Type': `${type}; charset=utf-8` }).end(text);
}

async function sendFile(request: IncomingMessage, response: ServerResponse, path: string, type: string): Promise<void> {
  const file = await open(path);
  try {
    const { size, mtimeMs } = await file.stat();
    const tag = `"${size}-${mtimeMs}"`;
    response.setHeader('ETag', tag);
    if (request.headers['if-none-match'] === tag) return void response.writeHead(304).end();
    response.writeHead(200, { 'Content-Type': type });
    if (request.method === 'HEAD') response.end();
    else await pipeline(file.createReadStream({ autoClose: false }), response);
  } finally {
    await file.close();
  }
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  files: ReadonlyMap<string, string>,
  session: Session,
): Promise<void> {
  const address = (request.url ?? '').split('?')[0];
  response.setHeader('Content-Security-Policy', address === '/worker.js' ? WORKER_POLICY : PAGE_POLICY);
  response.setHeader('Cross-Origin-Resource-Policy', 'same-origin');
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Cache-Control', address === '/input' ? 'no-store' : 'no-cache');
  if (!LOCAL_HOST.test(request.headers.host ?? '')) {
    return sendText(response, 403, `The viewer answers only as ${LOOPBACK} or localhost.`);
  }
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return sendText(response.setHeader('Allow', 'GET, HEAD'), 405, 'The viewer takes no uploads.');
  }
  if (address === '/session.json') return sendText(response, 200, JSON.stringify(session), 'application/json');
  const path = files.get(address);
  if (path === undefined) return sendText(response, 404, 'The viewer has no such file.');
  const type = MEDIA_TYPES[address === '/' ? '.html' : extname(address)] ?? 'application/octet-stream';
  try {
    await sendFile(request, response, path, type);
  } catch (error) {
    if (response.headersSent) response.destroy();
    else sendText(response, 404, `${basename(path)} cannot be read: ${messageOf(error)}.`);
  }
}

/** Serves the page, the samples, the kernel and the input, on loopback alone. All the work is done in the browser. */
export async function startViewer(settings: ViewerOptions = {}): Promise<Viewer> {
  const { input, options = {}, port = 0 } = settings;
  const files = await listFiles(settings);
  const samples = [...files.keys()].filter((address) => address.startsWith('/samples/')).map((path) => basename(path));
  const session: Session = { input, samples, options };
  const server = createServer((request, response) => void answer(request, response, files, session));
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new InputError('bad-option', `The viewer cannot listen on port ${port}: ${reason}. Try another --port.`);
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
