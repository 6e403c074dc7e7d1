import { createRequire } from 'node:module';

/** The package finds its own manifest by name, from `src/` and from `dist/` alike. */
export const packageVersion = (): string =>
  (createRequire(import.meta.url)('pnsurf/package.json') as { version: string }).version;
