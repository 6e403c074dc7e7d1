import { interpolate } from 'pnsurf';
import { toMesh, toSurface, toSurfaces } from 'pnsurf/three';
import * as THREE from 'three';
import { OBJExporter } from 'three/addons/exporters/OBJExporter.js';
import { describe, expect, test } from 'vitest';
import { sampleGrid } from '../../samples/shapes.js';
import { distance } from '../../src/math/vec3.js';
import { collectBodies } from '../../src/three/collect-bodies.js';
import { refusal } from '../io/grids/files.js';

const lathe = (...profile) =>
  new THREE.LatheGeometry(
    profile.map((point) => new THREE.Vector2(...point)),
    32,
  );
const plate = (name) => Object.assign(new THREE.Mesh(new THREE.PlaneGeometry(2, 1)), { name });
const collect = (object, options) => collectBodies(object, { onWarning() {}, ...options });

describe('a crease is never rounded', () => {
  test.each([
    ['a stepped shaft', lathe([0, 0], [10, 0], [10, 20], [5, 20], [5, 40], [0, 40]), 90],
    ['a shallow shoulder', lathe([10, 0], [10, 10], [10, 20], [8, 30], [6, 40]), 11.3],
    ['a hexagonal tube', new THREE.CylinderGeometry(5, 5, 9, 6, 1, true), 60],
    ['a pentagon', new THREE.CircleGeometry(5, 5), 72],
  ])('on %s', (_, geometry, angle) => {
    const creased = { code: 'creased', message: expect.stringMatching(`crease of ${angle}° at \\(.*creaseAngle`) };
    expect(() => toSurfaces(geometry)).toThrow(expect.objectContaining(creased));
    expect(refusal(new OBJExporter().parse(new THREE.Mesh(geometry)), { name: 'part.obj' })).toMatchObject(creased);
  });

  test('on an icosahedron', () => {
    expect(() => toSurfaces(new THREE.IcosahedronGeometry(5))).toThrow(expect.objectContaining({ code: 'creased' }));
  });

  test('unless the angle that the refusal names is given', () => {
    const tube = new THREE.CylinderGeometry(5, 5, 9, 6, 1, true);
    expect(() => toSurface(tube)).toThrow(/to 61 or more/);
    expect(toSurface(tube, { creaseAngle: 61 }).layout).not.toMatchObject({ closedU: false, closedV: false });
    expect(() => toSurface(tube, { creaseAngle: -1 })).toThrow(/from 0 to 180/);
  });
});

describe('what is drawn is what is read', () => {
  test('in half precision', () => {
    const geometry = new THREE.SphereGeometry(1, 8, 8, 0, 1, 1, 1);
    const halves = Array.from(geometry.attributes.position.array, THREE.DataUtils.toHalfFloat);
    geometry.setAttribute('position', new THREE.Float16BufferAttribute(halves, 3));
    expect(Math.abs(Math.hypot(...toSurface(geometry).point(0.5, 0.5)) - 1)).toBeLessThan(0.003);
  });

  test('under bones, on a mesh that was moved after it was bound', () => {
    const geometry = new THREE.PlaneGeometry(2, 1)
      .setAttribute('skinIndex', new THREE.Uint16BufferAttribute(Array(16).fill(0), 4))
      .setAttribute('skinWeight', new THREE.Float32BufferAttribute(Array(4).fill([1, 0, 0, 0]).flat(), 4));
    const bone = new THREE.Bone();
    const mesh = new THREE.SkinnedMesh(geometry).add(bone);
    mesh.bind(new THREE.Skeleton([bone]));
    mesh.position.x = 10;
    bone.rotation.x = Math.PI / 2;
    const { point, normal } = toSurface(mesh, { normals: 'stored' }).evaluate(0.5, 0.5);
    expect(distance(point, [10, 0, 0]) + distance(normal, [0, -1, 0])).toBeLessThan(1e-6);
  });

  test('on a mesh of a body that is morphed or drawn in part', () => {
    const flat = interpolate(sampleGrid({ point: (u, v) => [u, v, 0], normal: () => [0, 0, 1] }, 3, 3));
    const [morphed, cut] = [toMesh(flat), toMesh(flat)];
    morphed.geometry.morphAttributes.position = [morphed.geometry.clone().translate(0, 0, 4).attributes.position];
    morphed.updateMorphTargets();
    expect(collect(morphed).Buffer).toBe(flat);
    morphed.morphTargetInfluences[0] = 0.5;
    expect(collect(morphed).Buffer.point(0.5, 0.5)[2]).toBeCloseTo(2, 6);
    cut.geometry.setDrawRange(0, 0);
    expect(() => collect(cut)).toThrow(/no triangles/);
  });

  test('without hidden instances, invisible materials and coarse levels', () => {
    const tiles = Object.assign(new THREE.InstancedMesh(new THREE.PlaneGeometry(), undefined, 3), { name: 'tile' });
    tiles.setMatrixAt(1, new THREE.Matrix4().makeScale(0, 0, 0));
    const ghost = plate('ghost');
    ghost.material.visible = false;
    const materials = [0, 1, 2, 3, 4, 5].map((k) => new THREE.MeshBasicMaterial({ visible: k < 2 }));
    const levels = new THREE.LOD().addLevel(plate('fine'), 0).addLevel(plate('coarse'), 50);
    const scene = new THREE.Scene().add(tiles, ghost, levels, new THREE.Mesh(new THREE.BoxGeometry(), materials));
    expect(Object.keys(collect(scene))).toEqual(['tile', 'tile (2)', 'fine', 'Box part 1', 'Box part 2']);
  });
});
