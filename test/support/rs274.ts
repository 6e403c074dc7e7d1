import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Vec3 } from 'pnsurf';
import type { Line } from '../cam/stock.js';

/**
 * Runs a program through LinuxCNC's interpreter, which throws if it refuses a line. Gives the machine's canonical
 * commands and its moves in mm. It prints four decimals, and starts at the origin, so the first two moves are left out.
 */
export function runRs274(program: string) {
  const folder = mkdtempSync(join(tmpdir(), 'pnsurf-rs274-'));
  try {
    writeFileSync(join(folder, 'in.ngc'), program);
    execFileSync('rs274', ['-g', 'in.ngc', 'out.txt'], { cwd: folder, stdio: ['ignore', 'pipe', 'pipe'] });
    const commands = readFileSync(join(folder, 'out.txt'), 'utf8').match(/[A-Z_\d]+\(.*\)/g)!;
    const lines: Line[] = [];
    let [from, mm]: [Vec3, number] = [[0, 0, 0], 1];
    for (const command of commands) {
      if (command.startsWith('USE_LENGTH_UNITS')) mm = command.includes('INCHES') ? 25.4 : 1;
      const move = /^STRAIGHT_(TRAVERSE|FEED)\((.*?), (.*?), (.*?),/.exec(command);
      if (!move) continue;
      const to: Vec3 = [mm * Number(move[2]), mm * Number(move[3]), mm * Number(move[4])];
      lines.push({ rapid: move[1] === 'TRAVERSE', from, to });
      from = to;
    }
    return { commands, lines: lines.slice(2) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
