// The exact body: a Brep as advanced faces. IFC has no pcurves and no collapsed edges.
import type { Brep, BrepFace, Coedge } from '../../topology/brep.js';
import { flag, list } from '../exchange/part21.js';
import { addCurve, addSurface } from './geometry.js';
import { DERIVED, type IfcFile } from './ifc-file.js';

/** Adds an IfcAdvancedBrep for each solid or, if any shell is in no solid, one surface model of all shells. */
export function addAdvancedBrep(file: IfcFile, brep: Brep): { type: string; items: string[] } {
  const vertices = brep.vertices.map(({ point }) => file.add('IfcVertexPoint', file.point(point)));
  const edges = brep.edges.map(
    ({ curve, start, end }) =>
      curve && file.add('IfcEdgeCurve', vertices[start], vertices[end], addCurve(file, curve), '.T.'),
  );

  /** A bound runs about the face's normal, so it turns round with the face. It passes straight through an apex. */
  function addLoop(loop: readonly Coedge[], turned: boolean): string {
    const uses = (turned ? loop.toReversed() : loop).flatMap(({ edge, reversed }) =>
      edges[edge] ? [file.add('IfcOrientedEdge', DERIVED, DERIVED, edges[edge], flag(reversed === turned))] : [],
    );
    if (uses.length > 0) return file.add('IfcEdgeLoop', list(uses));
    return file.add('IfcVertexLoop', vertices[brep.edges[loop[0].edge].start]);
  }

  function addFace(face: BrepFace): string {
    const bounds = face.loops.map((loop, k) =>
      file.add(k === 0 ? 'IfcFaceOuterBound' : 'IfcFaceBound', addLoop(loop, face.reversed), '.T.'),
    );
    return file.add('IfcAdvancedFace', list(bounds), addSurface(file, face), '.T.');
  }

  function isClosed(shell: readonly number[]): boolean {
    const unpaired = new Set<number>();
    for (const { edge } of shell.flatMap((face) => brep.faces[face].loops.flat())) {
      if (edges[edge] && !unpaired.delete(edge)) unpaired.add(edge);
    }
    return unpaired.size === 0;
  }

  const shells = brep.shells.map((shell) =>
    file.add(isClosed(shell) ? 'IfcClosedShell' : 'IfcOpenShell', list(shell.map((face) => addFace(brep.faces[face])))),
  );
  if (brep.solids.flat().length < shells.length) {
    return { type: 'SurfaceModel', items: [file.add('IfcShellBasedSurfaceModel', list(shells))] };
  }
  const items = brep.solids.map(([outer, ...voids]) =>
    voids.length === 0
      ? file.add('IfcAdvancedBrep', shells[outer])
      : file.add('IfcAdvancedBrepWithVoids', shells[outer], list(voids.map((shell) => shells[shell]))),
  );
  return { type: 'AdvancedBrep', items };
}
