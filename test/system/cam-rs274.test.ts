import { toolpath, writeGcode } from 'pnsurf/cam';
import { describe, expect, test } from 'vitest';
import { distance } from '../../src/math/vec3.js';
import { parseGcode } from '../cam/machine.js';
import { build, heightField } from '../cam/shapes.js';
import { runRs274 } from '../support/rs274.js';

const hill = build(heightField(12, 8, (x, y) => 4 - (x * x + y * y) / 60));
const path = toolpath(hill, { ball: 6, scallop: 0.2, chordTolerance: 0.05, pattern: 'one-way' });

describe("LinuxCNC's interpreter", () => {
  test.each(['mm', 'in'] as const)('makes the moves that were planned, in %s', (outputUnit) => {
    const program = writeGcode(path, { outputUnit, name: 'MSG, é) G0 Z-99 (\nM30' });
    const { commands, lines } = runRs274(program);
    const planned = parseGcode(program).slice(2);
    expect(lines.map(({ rapid }) => rapid)).toEqual(planned.map(({ rapid }) => rapid));
    lines.forEach(({ to }, k) => expect(distance(to, planned[k].to)).toBeLessThan(0.003));
    expect(commands).toContain('SET_MOTION_CONTROL_MODE(CANON_EXACT_PATH)');
    expect(commands.filter((command) => command.startsWith('MESSAGE'))).toEqual([]);
    expect(commands).toContain('PROGRAM_END()');
  });

  test('blends by no more than was asked, and merges no moves', () => {
    const { commands } = runRs274(writeGcode(path, { blend: 0.0004 }));
    expect(commands).toContain('SET_MOTION_CONTROL_MODE(CANON_CONTINUOUS, 0.000400)');
    expect(commands.filter((command) => command.includes('NAIVECAM'))).toEqual(['SET_NAIVECAM_TOLERANCE(0.0000)']);
  });

  test('takes a feed below the last digit of the coordinates, which it refuses as 0', () => {
    const slow = writeGcode(toolpath(hill, { ball: 6, scallop: 0.2, chordTolerance: 0.05, feed: 0.0004 }));
    expect(runRs274(slow).commands).toContain('SET_FEED_RATE(0.0004)');
    expect(() => runRs274(slow.replace(/F[\d.]+/, 'F0.0'))).toThrow(/zero feed/);
  });
});
