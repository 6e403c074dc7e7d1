import { interpolate, thicken } from 'pnsurf';
import { volume } from 'pnsurf/brep';
import { toMesh } from 'pnsurf/three';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import { blade, sampleGrid } from '../../samples/shapes.js';
import { distance } from '../../src/math/vec3.js';
import { collectBodies } from '../../src/three/collect-bodies.js';

const named = (name, object) => Object.assign(object, { name });
const plate = (name) => named(name, new THREE.Mesh(new THREE.PlaneGeometry(2, 1)));
const surface = interpolate(sampleGrid(blade, 4, 4));
const coarse = { tolerance: 1 };

function collect(objects, options) {
  const warnings = [];
  const bodies = collectBodies(new THREE.Scene().add(...objects), { onWarning: (w) => warnings.push(w), ...options });
  return { bodies, names: Object.keys(bodies), warnings };
}

describe('a scene', () => {
  test('gives every part, instance and namesake a body of its own', () => {
    const tiles = named('tile', new THREE.InstancedMesh(new THREE.PlaneGeometry(), undefined, 2));
    tiles.setMatrixAt(1, new THREE.Matrix4().makeTranslation(0, 0, 5));
    tiles.position.z = 1;
    const hidden = Object.assign(plate('hidden'), { visible: false });
    const objects = [tiles, plate('tile'), hidden, new THREE.Mesh(new THREE.BoxGeometry()), new THREE.PointLight()];
    const { bodies, names, warnings } = collect(objects, { thickness: 0.1 });
    expect(names).toEqual(['tile', 'tile (2)', 'tile (3)', ...[1, 2, 3, 4, 5, 6].map((k) => `Box part ${k}`)]);
    expect(bodies['tile (2)'].upper.point(0, 0)[2]).toBeCloseTo(6.1, 12);
    expect(warnings).toEqual([]);
    expect(collect([hidden], { onlyVisible: false }).names).toEqual(['hidden']);
  });

  test('names what it cannot convert, and leaves that out only on request', () => {
    const objects = () => [named('hat', new THREE.Mesh(new THREE.ConeGeometry())), named('wire', new THREE.Line())];
    expect(() => collect(objects())).toThrow(
      expect.objectContaining({ code: 'creased', message: expect.stringMatching(/^"hat": Part 1 .*sharp tip/) }),
    );
    const { names, warnings } = collect(objects(), { skipFailures: true });
    expect(names).toEqual(['hat part 2']);
    expect(warnings).toEqual([
      expect.stringMatching(/^Part 1 .* of "hat" is left out/),
      expect.stringMatching(/^"wire" is left out/),
    ]);
    expect(() => collect([new THREE.Group()])).toThrow(/nothing to export/);
  });
});

describe('a mesh made from a body', () => {
  test('is exported as that body', () => {
    expect(collect([named('blade', toMesh(surface, coarse))]).bodies.blade).toBe(surface);
  });

  test.each([2, -2])('stays exact when it is moved, turned and scaled, with x by %i', (scaleX) => {
    const solid = thicken(surface, 1);
    const mesh = named('blade', toMesh(solid, coarse));
    mesh.position.set(10, 20, 30);
    mesh.rotation.set(1, 2, 3);
    mesh.scale.set(scaleX, 2, 2);
    const moved = collect([mesh]).bodies.blade;
    const expected = mesh.localToWorld(new THREE.Vector3(...solid.upper.point(0.3, 0.8))).toArray();
    expect(distance(moved.upper.point(0.3, 0.8), expected)).toBeLessThan(1e-11);
    expect(distance(moved.lower.offset(2).point(0.3, 0.8), expected)).toBeLessThan(1e-11);
    expect(moved.lower.layout.orientation).toBe(Math.sign(scaleX));
    expect(volume(moved) / volume(solid)).toBeCloseTo(8, 8);
  });

  test('is refused when stretched, and rebuilt with a warning when edited', () => {
    const mesh = named('blade', toMesh(surface, coarse));
    mesh.scale.x = 2;
    expect(() => collect([mesh])).toThrow(/"blade".*stretched unevenly/);
    mesh.scale.x = 1;
    mesh.geometry.translate(0, 0, 50);
    const { bodies, warnings } = collect([mesh]);
    expect(warnings).toEqual([expect.stringMatching(/"blade" was edited/)]);
    expect(bodies.blade.point(0, 0)[2]).toBeCloseTo(surface.point(0, 0)[2] + 50, 4);
  });
});
