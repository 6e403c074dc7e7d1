import { readCad } from 'pnsurf/occt';
import { convertBytes } from 'pnsurf/pipeline';
import { BoxGeometry } from 'three';
import { expect, test } from 'vitest';
import { volume } from '../../src/analysis/measure.js';

function boxFile() {
  const { array } = new BoxGeometry(10, 20, 30).toNonIndexed().attributes.position;
  const vertex = (k) => `vertex ${array.slice(3 * k, 3 * k + 3).join(' ')}\n`;
  const facets = Array.from(
    { length: 12 },
    (_, k) => `facet normal 0 0 0\nouter loop\n${[0, 1, 2].map((c) => vertex(3 * k + c)).join('')}endloop\nendfacet\n`,
  );
  return { name: 'box.stl', bytes: new TextEncoder().encode(`solid box\n${facets.join('')}endsolid box\n`) };
}

const volumeIn = async ({ files }) => volume((await readCad(files[0].bytes, 'step')).brep);

test('a mesh becomes a solid, which is read again, grown and hollowed', async () => {
  const first = await convertBytes(boxFile(), ['box.step'], { writer: 'direct' });
  expect(first.report).toMatchObject({ part: { forms: { plane: 6 } }, bodies: [{ kind: 'solid' }] });
  expect(await volumeIn(first)).toBeCloseTo(6000, 6);

  const part = { name: 'box.step', bytes: first.files[0].bytes };
  const grown = await convertBytes(part, ['grown.step'], { whole: true, offsets: [1], surface: false });
  expect(await volumeIn(grown)).toBeCloseTo(12 * 22 * 32, 6);
  const hollow = await convertBytes(part, ['hollow.step'], { whole: true, thickness: -1 });
  expect(await volumeIn(hollow)).toBeCloseTo(6000 - 8 * 18 * 28, 6);
});

test.each([
  [['box.step'], { offsets: [-6] }, 'offset-failed'],
  [['box.step'], { join: 'round' }, 'bad-option'],
  [['box.step'], { open: [1] }, 'bad-option'],
])('%j with %j is refused as %s', async (outputs, options, code) => {
  await expect(convertBytes(boxFile(), outputs, options)).rejects.toMatchObject({ code });
});
