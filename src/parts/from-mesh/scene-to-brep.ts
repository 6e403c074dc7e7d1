// A scene becomes an assembly. Each node's matrix is a placement after a distortion: a scale, a stretch or a mirror.
// A mesh is converted once for each distortion that it has, and placed as often as it occurs.
import { InputError, PnsurfError } from '../../base/errors.js';
import { directionToLocal, placementAbout, WORLD } from '../../geometry/placement.js';
import { cross, dot, length } from '../../math/vec3.js';
import { placeBrep, scaleBrep } from '../../topology/assembly.js';
import type { Brep, Instance } from '../../topology/brep.js';
import { requireTriangleCount } from './limits.js';
import { sizeOf } from './mend/mend.js';
import { roundingOf } from './mend/rounding.js';
import { convertMesh, type MeshReport, type MeshToBrepOptions } from './mesh-to-brep.js';
import { columnsOf, IDENTITY, multiply, transformed, type Matrix, type MeshInput, type MeshScene } from './scene.js';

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
  /** Is given each mesh's failure, with the mesh's name. The mesh is left out unless it throws. */
  readonly onFailure?: (error: PnsurfError, name: string | undefined) => void;
  /** Makes what stands for a part, such as its offset, in the part's own coordinates. */
  readonly change?: (part: Brep) => Brep;
}

/** Matrices that have been through single precision are rotations only to about this. */
const SIMILARITY = 1e-6;
/** A scene with more warnings names only so many. */
const MAX_WARNINGS = 12;

export const assemblyOf = (instances: readonly Instance[], name?: string): Brep => ({
  kind: 'brep',
  vertices: [],
  edges: [],
  faces: [],
  shells: [],
  solids: [],
  name,
  instances,
});

function combined(reports: readonly MeshReport[]): MeshReport {
  const sum = (of: (report: MeshReport) => number): number => reports.reduce((total, one) => total + of(one), 0);
  const most = (of: (report: MeshReport) => number): number => reports.reduce((top, one) => Math.max(top, of(one)), 0);
  const forms: Record<string, number> = {};
  for (const [form, count] of reports.flatMap((one) => Object.entries(one.forms)))
    forms[form] = (forms[form] ?? 0) + count;
  const warnings = reports.flatMap((one) => one.warnings);
  if (warnings.length > MAX_WARNINGS)
    warnings.splice(MAX_WARNINGS, Infinity, `There are ${warnings.length - MAX_WARNINGS} more such warnings.`);
  return {
    triangles: sum((one) => one.triangles),
    faces: sum((one) => one.faces),
    forms,
    area: sum((one) => one.area),
    facetShare: sum((one) => one.facetShare * one.area) / sum((one) => one.area) || 0,
    distance: { toResult: most((one) => one.distance.toResult), toMesh: most((one) => one.distance.toMesh) },
    deviation: most((one) => one.deviation),
    solids: sum((one) => one.solids),
    sheets: sum((one) => one.sheets),
    warnings,
  };
}

const meshesOf = (node: MeshScene): MeshInput[] => [
  ...(node.mesh ? [node.mesh] : []),
  ...(node.children ?? []).flatMap(meshesOf),
];

/**
 * The assembly of a scene, or the part if the scene has one mesh. The report counts each distinct part once.
 *
 * @example
 * const { brep, report } = sceneToBrep(file.scene, { up: 'y' });
 */
export function sceneToBrep(scene: MeshScene, options: SceneToBrepOptions = {}): { brep: Brep; report: MeshReport } {
  const { change = (part) => part, onFailure } = options;
  const occurrences = meshesOf(scene);
  const isLone = occurrences.length === 1;
  const parts = new Map(occurrences.map((mesh) => [mesh, new Map<string, Brep | undefined>()]));
  const total = [...parts.keys()].reduce((sum, { indices }) => sum + indices.length / 3, 0);
  requireTriangleCount(Math.floor(total));
  const reports: MeshReport[] = [];
  let done = 0;

  const convert = (mesh: MeshInput, matrix: Matrix, name?: string): Brep => {
    const count = parts.get(mesh)!.size === 0 ? mesh.indices.length / 3 : 0;
    const onProgress = (own: number, of: number): void =>
      options.onProgress?.(Math.round((100 * (done + (count * own) / of)) / total), 100);
    const rounding = roundingOf(mesh.positions, sizeOf(mesh)) * Math.max(...columnsOf(matrix).slice(0, 3).map(length));
    const { brep, report } = convertMesh(transformed(mesh, matrix), { ...options, onProgress }, rounding);
    done += count;
    reports.push({
      ...report,
      warnings: report.warnings.map((text) => (name && !isLone ? `"${name}": ${text}` : text)),
    });
    return brep;
  };
  const place = (mesh: MeshInput, matrix: Matrix, { name, color, exact }: MeshScene): Instance[] => {
    const [x, y, z, origin] = columnsOf(matrix);
    // A scale of zero is the usual way to hide a node.
    if (dot(cross(x, y), z) === 0) return [];
    const placement = placementAbout(origin, cross(x, y), x);
    const factor = length(x);
    const distortion = [x, y, z].flatMap((column) => [...directionToLocal(placement, column), 0]);
    const isEven = distortion.every((entry, k) => Math.abs(entry / factor - IDENTITY[k]) < SIMILARITY);
    const linear = isEven ? IDENTITY.slice(0, 12).map((entry) => factor * entry) : distortion;
    const make = (): Brep => {
      if (!exact || !isEven) return convert(mesh, isLone ? matrix : [...linear, 0, 0, 0, 1], name);
      return placeBrep(scaleBrep(exact, factor), isLone ? placement : WORLD);
    };
    const known = parts.get(mesh)!;
    const key = `${factor.toPrecision(6)} ${linear.map((entry) => Math.round(entry / factor / (10 * SIMILARITY)))}`;
    try {
      if (!known.has(key)) known.set(key, change({ ...make(), ...(name && { name }), ...(color && { color }) }));
    } catch (error) {
      if (!(error instanceof PnsurfError && onFailure)) throw error;
      onFailure(error, name);
      known.set(key, undefined);
    }
    const brep = known.get(key);
    return brep ? [{ brep, placement, name, ...(color && `${color}` !== `${brep.color}` && { color }) }] : [];
  };
  const visit = (node: MeshScene, parent: Matrix): Instance[] => {
    const matrix = multiply(parent, node.matrix);
    const own = node.mesh ? place(node.mesh, matrix, node) : [];
    const inner = (node.children ?? []).flatMap((child) => visit(child, matrix));
    if (isLone || (inner.length === 0 && (node !== scene || own.length === 0))) return [...own, ...inner];
    return [{ brep: assemblyOf([...own, ...inner], node.name), placement: WORLD, name: node.name }];
  };
  const [root] = visit(scene, UPRIGHT[options.up ?? 'z']);
  if (!root) throw new InputError('malformed', 'The scene has no triangles that can be converted.');
  return { brep: root.brep, report: combined(reports) };
}
