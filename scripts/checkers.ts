// The independent programs that system tests and benchmarks compare with. `.ci/install-checkers` installs them.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** The Python that has OpenCascade 8 (`ocp`), IfcOpenShell (`ifc`) or opencamlib (`cam`). */
export function checkerPython(name: 'ocp' | 'ifc' | 'cam'): string {
  const folder = process.env.PNSURF_CHECKERS ?? join(homedir(), '.cache', 'pnsurf-checkers');
  const python = join(folder, name, 'bin', 'python');
  if (!existsSync(python)) throw new Error(`There is no ${python}. Run .ci/install-checkers first.`);
  return python;
}
