import { expect, test } from 'vitest';
import { Effort, workingShare } from '../../../src/parts/offset/effort.js';
import { moveFaces } from '../../../src/parts/offset/move-faces.js';
import { offsetPart } from '../../../src/parts/offset/offset-part.js';
import { Flaw } from '../../../src/parts/offset/flaw.js';
import { BOX } from './local/bodies.js';

const having = (spent: number, isHurried = false) => Object.assign(new Effort(isHurried), { spent });

test('a hurried offset gets every try while it is cheap, and one that has cost much gets only the first', () => {
  const draftsOf = (effort: Effort) => {
    let count = 0;
    const refuse = () => {
      count++;
      throw new Flaw('it is refused', [1], [0, 0, 0]);
    };
    expect(() => moveFaces(BOX, Array(6).fill(1), 0.01, refuse, effort)).toThrow('it is refused');
    return count;
  };
  const all = draftsOf(having(0));
  expect(draftsOf(having(0, true))).toBe(all);
  expect(draftsOf(having(1e6))).toBe(2);
  expect(all).toBeGreaterThan(2);
});

test('the search for a distance takes long strides after costly failures, and ends', () => {
  const sharesTried = (spent: number) => {
    const tried: number[] = [];
    expect(workingShare(having(spent), (share) => having(tried.push(share) && spent))).toBeUndefined();
    return tried;
  };
  expect(sharesTried(1)).toEqual([0.5, 0.25, 0.1, 0.04, 0.02, 0.005, 0.001]);
  expect(sharesTried(1e6)).toEqual([0.2, 0.04, 0.005]);
});

test('a distance that is far too large is refused with one that works', () => {
  expect(() => offsetPart(BOX, -400)).toThrow(/One by -2 was tried, and works/);
});
