// Watertight triangles for any Brep. Each knows its face, and each vertex its (u, v) and true normal, so that distances,
// crossings and toolpaths can start on the mesh and finish on the surface.
import { requirePositive } from '../base/errors.js';
import { curveAt } from '../geometry/curve.js';
import { subdivide } from '../geometry/parameters.js';
import { scale, type Vec3 } from '../math/vec3.js';
import { edgeUses } from '../topology/adjacency.js';
import { placedWhole } from '../topology/assembly.js';
import type { Brep, Coedge } from '../topology/brep.js';
import { isStraight, uvAt } from '../topology/face-region.js';
import { fillBorder, refineFace, type BorderPoint, type FilledBorder } from './brep/mesh-face.js';
import { SurfaceProbe } from './brep/probe.js';
import { sampleEdge } from './brep/sample-edges.js';
import { requireTriangleCount } from './tolerance.js';
import { MeshBuilder, type TriangleMesh } from './triangle-mesh.js';

/** Halvings of a thin face's edges while their chords cross. At the bound it is the curves that touch or cross. */
const MAX_UNTANGLINGS = 3;

export interface BrepMesh extends TriangleMesh {
  /** The face of each triangle, rising. Those of an assembly are numbered as in `placedWhole`. */
  readonly faces: Uint32Array;
  /** The polyline of each edge, as x, y, z. */
  readonly edges: readonly Float64Array[];
  readonly tolerance: number;
}

/** The tolerance is checked at the middle of each side of a triangle. Along an edge, the edge's own adds to it. */
export function meshBrep(root: Brep, tolerance: number): BrepMesh {
  requirePositive('mesh tolerance', tolerance);
  const { vertices, edges, faces } = placedWhole(root);
  const uses = edgeUses({ edges, faces });
  const probes = faces.map(({ surface }) => new SurfaceProbe(surface, tolerance));
  const ts = edges.map((edge, k) => sampleEdge(edge, uses[k], probes));
  const positionsOf = (edge: number): Vec3[] => {
    const { curve, start, end } = edges[edge];
    return ts[edge].map((t, k) =>
      k === ts[edge].length - 1
        ? vertices[end].point
        : k > 0 && curve
          ? curveAt(curve, t).point
          : vertices[start].point,
    );
  };
  const lines = edges.map((_, edge) => positionsOf(edge));
  const borderOf = ({ edge, reversed, pcurve }: Coedge): BorderPoint[] => {
    const points = lines[edge].map((position, k) => ({ position, uv: uvAt(pcurve, ts[edge][k]) }));
    return (reversed ? points.reverse() : points).slice(0, -1);
  };

  const filled = faces.map((): FilledBorder | undefined => undefined);
  for (let round = 0; round <= MAX_UNTANGLINGS; round++) {
    const tangled = new Set<number>();
    faces.forEach((face, k) => {
      filled[k] ??= fillBorder(
        probes[k],
        face.loops.map((loop) => loop.flatMap(borderOf)),
        round === MAX_UNTANGLINGS,
      );
      if (!filled[k]) for (const { edge, pcurve } of face.loops.flat()) if (!isStraight(pcurve)) tangled.add(edge);
    });
    for (const edge of tangled) {
      ts[edge] = subdivide(ts[edge], 2);
      lines[edge] = positionsOf(edge);
      for (const { face } of uses[edge]) filled[face] = undefined;
    }
  }

  const builder = new MeshBuilder();
  const owners: number[] = [];
  faces.forEach(({ reversed }, face) => {
    const { points } = filled[face]!;
    const { samples, triangles } = refineFace(probes[face], filled[face]!);
    const own = samples.map(({ point, normal, uv }, k) =>
      builder.addVertex(points[k]?.position ?? point, reversed ? scale(normal, -1) : normal, uv),
    );
    for (let k = 0; k < triangles.length; k += 3)
      builder.addTriangle(own[triangles[k]], own[triangles[k + 1]], own[triangles[k + 2]], reversed);
    while (owners.length < builder.triangleCount) owners.push(face);
    requireTriangleCount(owners.length, tolerance);
  });
  const polylines = lines.map((line) => Float64Array.from(line.flat()));
  return { ...builder.build(), faces: Uint32Array.from(owners), edges: polylines, tolerance };
}
