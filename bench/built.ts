import { fileURLToPath } from 'node:url';

/** A path in the project. */
export const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

// By address, since `pnsurf` would resolve to the source here, and it is the build that users run.
const built = (entry: string): Promise<unknown> => import(new URL(`../dist/${entry}.js`, import.meta.url).href);

export const core = (await built('index')) as typeof import('pnsurf');
export const step = (await built('step')) as typeof import('pnsurf/step');
