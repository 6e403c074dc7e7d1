import { execFileSync } from 'node:child_process';
import { Command } from 'commander';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addJobOptions, toJobOptions } from '../../src/cli/options.js';
import { addViewCommand } from '../../src/cli/view.js';
import { commandLine, FIELDS, inPageWords, type Entry } from '../../src/viewer/page/fields.js';
import { trackOf } from '../../src/viewer/page/slider.js';

const fields = Object.values(FIELDS).flat();
const read = (name: string, text: string) => (fields.find((each) => each.name === name)!.kind as Entry).read(text);

test('the command that the page shows gives the same options, through a real shell', () => {
  const options = {
    tolerance: read('tolerance', '0,05'),
    offsets: read('offsets', '3  -1.5e-7'),
    thickness: read('thickness', '-1 : 2'),
    grid: read('grid', '17 × 25'),
    spacing: read('spacing', '0.5'),
    faces: read('faces', '1, 4-6'),
    flip: true,
    compact: false,
    ifcElement: 'roof',
  };
  expect(options).toMatchObject({ tolerance: 0.05, spacing: [0.5, 0.5], faces: [1, 4, 5, 6] });
  const name = "-Jo's $part (2).csv";
  const line = commandLine(name, options, 'a b.step');
  const words = execFileSync('sh', ['-c', `printf '%s\\n' ${line}`], { encoding: 'utf8' });
  const command = addJobOptions(new Command().argument('<INPUT>').option('-o <OUT>')).exitOverride();
  command.parse(words.trim().split('\n').slice(2), { from: 'user' });
  expect([command.args, command.opts().o]).toEqual([[`./${name}`], 'a b.step']);
  expect(toJobOptions(command.opts())).toMatchObject(options);
});

test('every option of the view command has a control, so none is dropped', () => {
  const program = new Command();
  addViewCommand(program);
  const flags = program.commands[0].options.map((option) => option.long);
  expect(flags.filter((flag) => !fields.some((field) => field.flag === flag))).toEqual(['--port', '--no-open']);
});

test.each([
  ['tolerance', '2 mm'],
  ['tolerance', '1e999'],
  ['tolerance', '0x10'],
  ['offsets', '1,5'],
  ['thickness', '1:2:3'],
  ['faces', '6-4'],
  ['faces', '1-1000000000'],
])('%s "%s" is not read as a number', (name, text) => expect(read(name, text)).toBeUndefined());

test("the slider's track holds 0 as a step, the value, and the folds beyond a near limit", () => {
  const share = fc.double({ min: 1e-4, max: 0.4, noNaN: true });
  const property = fc.property(fc.integer({ min: -6, max: 6 }), share, share, share, (power, below, above, far) => {
    const size = 10 ** power;
    const value = 3 * far * size;
    const { min, max, step } = trackOf({ min: -below * size, max: above * size }, size, value);
    expect(min).toBeLessThan(-below * size);
    expect(max).toBeGreaterThan(above * size);
    expect(max / value).toBeGreaterThan(1 - 1e-12);
    expect(min / step).toBeCloseTo(Math.round(min / step), 6);
  });
  fc.assert(property, { seed: 1 });
  expect(trackOf({ min: null, max: 1e9 }, 100, 0)).toEqual({ min: -20, max: 20, step: 0.1 });
});

test.each([
  ['To keep it, pass --allow-folds.', 'surface', 'To keep it, set “Allow folds”.'],
  ['Leave out --face, or lower --offset.', 'surface', 'Clear “Faces”, or lower “Offset”.'],
  ['Leave out --face.', 'tool', 'Clear “Faces to cut”.'],
  ['a--flip.csv and --flip.csv need --origin', 'tool', "a--flip.csv and --flip.csv need the command line's --origin"],
])('"%s" names the controls of the page', (message, group, words) => expect(inPageWords(message, group)).toBe(words));
