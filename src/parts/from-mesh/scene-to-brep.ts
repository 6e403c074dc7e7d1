// A scene becomes an assembly. A mesh that is only moved, turned and evenly scaled is converted once and placed;
// a mirror or a stretch, which no placement holds, is applied to its vertices.
import { InputError } from '../../base/errors.js';
import { placementAbout, WORLD } from '../../geometry/placement.js';
import { mapPoles } from '../../geometry/transform.js';
import { cross, distance, dot, length, scale, vectorAt, type Vec3 } from '../../math/vec3.js';
import type { Brep, Instance } from '../../topology/brep.js';
import { meshToBrep, type MeshReport, type MeshToBrepOptions } from './mesh-to-brep.js';
import type { MeshInput, MeshScene } from './scene.js';

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** For each axis, the least turn that makes it z. */
const UPRIGHT = {
  x: [0, 0, 1, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 0, 1],
  y: [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1],
  z: IDENTITY,
  '-x': [0, 0, -1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1],
  '-y': [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1],
  '-z': [1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1],
};

export interface SceneToBrepOptions extends MeshToBrepOptions {
  /** The scene is turned so that this axis becomes z. */
  readonly up?: keyof typeof UPRIGHT;
}

/** Matrices that have been through single precision are rotations only to about this. */
const SIMILARITY = 1e-6;

const multiply = (a: readonly number[], b: readonly number[]): number[] =>
  a.map((_, k) => [0, 1, 2, 3].reduce((sum, i) => sum + a[4 * i + (k % 4)] * b[k - (k % 4) + i], 0));

const columnsOf = (matrix: readonly number[]): Vec3[] => [0, 4, 8, 12].map((k) => vectorAt(matrix.slice(k), 0));

function transformed({ positions, indices }: MeshInput, matrix: readonly number[]): MeshInput {
  const [x, y, z, origin] = columnsOf(matrix);
  const row = (c: number, point: Vec3): number => origin[c] + dot([x[c], y[c], z[c]], point);
  const isMirror = dot(cross(x, y), z) < 0;
  return {
    positions: mapPoles(Float64Array.from(positions), (point) => [row(0, point), row(1, point), row(2, point)]),
    indices: isMirror ? Array.from(indices, (_, k) => indices[k + 2 - 2 * (k % 3)]) : indices,
  };
}

function combined(reports: readonly MeshReport[]): MeshReport {
  const sum = (of: (report: MeshReport) => number): number => reports.reduce((total, one) => total + of(one), 0);
  const forms: Record<string, number> = {};
  for (const [form, count] of reports.flatMap((one) => Object.entries(one.forms)))
    forms[form] = (forms[form] ?? 0) + count;
  return {
    triangles: sum((one) => one.triangles),
    faces: sum((one) => one.faces),
    forms,
    facetShare: reports.reduce((most, one) => Math.max(most, one.facetShare), 0),
    deviation: reports.reduce((most, one) => Math.max(most, one.deviation), 0),
    solids: sum((one) => one.solids),
    sheets: sum((one) => one.sheets),
    warnings: reports.flatMap((one) => one.warnings),
  };
}

/**
 * The assembly of a scene, or the part if the scene is one mesh. The report counts each distinct part once, and gives
 * the largest of their deviations and shares of facets.
 *
 * @example
 * const { brep, report } = sceneToBrep(file.scene, { up: 'y' });
 */
export function sceneToBrep(scene: MeshScene, options: SceneToBrepOptions = {}): { brep: Brep; report: MeshReport } {
  const reports: MeshReport[] = [];
  const shared = new Map<MeshInput, Map<string, Brep>>();
  const convert = (mesh: MeshInput, matrix: readonly number[], { name, color }: MeshScene): Brep => {
    const { brep, report } = meshToBrep(transformed(mesh, matrix), options);
    reports.push(report);
    return { ...brep, ...(name && { name }), ...(color && { color }) };
  };
  const place = (mesh: MeshInput, matrix: readonly number[], node: MeshScene): Instance => {
    const [x, y, z, origin] = columnsOf(matrix);
    const factor = length(x);
    const misses = [
      distance(cross(x, y), scale(z, factor)),
      distance(cross(y, z), scale(x, factor)),
      distance(cross(z, x), scale(y, factor)),
    ];
    if (node === scene && !node.children?.length) return { brep: convert(mesh, matrix, node), placement: WORLD };
    if (!(Math.max(...misses) < SIMILARITY * factor ** 2))
      return { brep: convert(mesh, matrix, node), placement: WORLD, name: node.name };
    const sizes = shared.get(mesh) ?? shared.set(mesh, new Map()).get(mesh)!;
    const key = `${factor.toPrecision(6)} ${node.color}`;
    const scaling = IDENTITY.map((one, k) => (k < 15 ? factor * one : one));
    if (!sizes.has(key)) sizes.set(key, convert(mesh, scaling, node));
    return { brep: sizes.get(key)!, placement: placementAbout(origin, z, x), name: node.name };
  };
  const visit = (node: MeshScene, parent: readonly number[]): Instance[] => {
    const matrix = multiply(parent, node.matrix ?? IDENTITY);
    const own = node.mesh ? [place(node.mesh, matrix, node)] : [];
    const inner = (node.children ?? []).flatMap((child) => visit(child, matrix));
    if (inner.length === 0) return own;
    const empty = { vertices: [], edges: [], faces: [], shells: [], solids: [] };
    return [
      {
        brep: { kind: 'brep', ...empty, name: node.name, instances: [...own, ...inner] },
        placement: WORLD,
        name: node.name,
      },
    ];
  };
  const [root] = visit(scene, UPRIGHT[options.up ?? 'z']);
  if (!root) throw new InputError('malformed', 'The scene has no triangles.');
  return { brep: root.brep, report: combined(reports) };
}
