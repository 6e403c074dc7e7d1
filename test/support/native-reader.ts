import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export interface NativeReading {
  /** `checkshape` finds no fault. */
  valid: boolean;
  /** What `checkshape` printed. */
  check: string;
  faces: number;
  shells: number;
  solids: number;
  edges: number;
  /** Edges that bound only one face, not counting seams and collapsed edges. */
  freeEdges: number;
  /** Of the solids, in mm³ whatever the file's unit. */
  volume: number;
  /** In mm². */
  area: number;
  /** The largest tolerance after reading, in mm. It grows where the reader had to bridge a gap. */
  tolerance: number;
}

/** Draw loads its plug-ins by names without a version, which only the development packages provide. */
function linkPlugins(folder: string): void {
  for (const parent of readdirSync('/usr/lib').map((name) => join('/usr/lib', name))) {
    if (!existsSync(join(parent, 'libTKDraw.so.7'))) continue;
    for (const name of readdirSync(parent)) {
      if (/^libTK.*\.so\.7$/.test(name)) symlinkSync(join(parent, name), join(folder, name.slice(0, -2)));
    }
  }
}

/** Runs a script in Debian's `occt-draw`, a native OpenCascade, and returns what it printed. */
export function runDraw(script: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'pnsurf-draw-'));
  try {
    linkPlugins(folder);
    const path = join(folder, 'script.tcl');
    writeFileSync(path, `pload MODELING DATAEXCHANGEKERNEL\n${script}\nputs "@finished"\n`);
    const env = { ...process.env, LD_LIBRARY_PATH: folder };
    const output = execFileSync('occt-draw', ['-b', '-f', path], { env, encoding: 'utf8', maxBuffer: 1 << 28 });
    // Draw exits with 0 after an error.
    if (!output.includes('@finished')) throw new Error(`occt-draw stopped early:\n${output.slice(-2000)}`);
    return output;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Reads a STEP or IGES file, told apart by the name's ending. The reader heals as it does by default. */
export function readNatively(path: string): NativeReading {
  const output = runDraw(`
    ${/\.ige?s$/i.test(path) ? 'testreadiges' : 'testreadstep'} {${resolve(path)}} s
    puts "@check [checkshape s]"
    puts "@counts [nbshapes s]"
    puts "@area [sprops s 1e-9 -full]"
    puts "@tolerance [tolerance s]"
    compound s all
    foreach solid [explode all So] { puts "@volume [vprops $solid 1e-10 -full]" }
    freebounds all 0
    puts "@closed [nbshapes all_c]"
    puts "@open [nbshapes all_o]"`);
  const sections = (name: string) => output.split('@').filter((section) => section.startsWith(`${name} `));
  const sum = (name: string, pattern: RegExp) =>
    sections(name).reduce((total, section) => total + Number(pattern.exec(section)?.[1] ?? 0), 0);
  const count = (type: string, name = 'counts') => sum(name, new RegExp(`\\b${type}\\s*:\\s*(\\d+)`));
  const check = sections('check')[0].slice('check '.length).trim();
  return {
    valid: check.includes('This shape seems to be valid'),
    check,
    faces: count('FACE'),
    shells: count('SHELL'),
    solids: count('SOLID'),
    edges: count('EDGE'),
    freeEdges: count('EDGE', 'closed') + count('EDGE', 'open'),
    volume: sum('volume', /Mass\s*:\s*(\S+)/),
    area: sum('area', /Mass\s*:\s*(\S+)/),
    tolerance: sum('tolerance', /MAX=(\S+)/),
  };
}
