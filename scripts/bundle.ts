import { build, type Rolldown } from 'vite';

/** All the script that a page with this module needs, as Vite builds it for production. */
export async function bundle(input: string): Promise<string> {
  const settings = { write: false, modulePreload: false, rolldownOptions: { input } } as const;
  const { output } = (await build({
    configFile: false,
    logLevel: 'error',
    build: settings,
  })) as Rolldown.RolldownOutput;
  return output.map((file) => (file.type === 'chunk' ? file.code : '')).join('\n');
}
