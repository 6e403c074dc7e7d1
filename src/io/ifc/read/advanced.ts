// The body of an element that consists of advanced faces, as a Brep. web-ifc draws those without their weights.
import { formatNumber } from '../../../base/format.js';
import { curveAt, curveBreaks } from '../../../geometry/curve.js';
import { subdivide } from '../../../geometry/parameters.js';
import type { Vec3 } from '../../../math/vec3.js';
import { mergeBreps, placeBrep } from '../../../topology/assembly.js';
import type { Brep } from '../../../topology/brep.js';
import { buildBrep, type DraftCoedge, type DraftEdge, type DraftFace } from '../../../topology/build-brep.js';
import { brepSize } from '../../../topology/extent.js';
import { largestGap } from '../../../topology/tolerances.js';
import { mappingOf, placementOf, Unsupported, vectorOf } from './context.js';
import type { Entity } from './model.js';
import { edgeCurve, surfaceOf } from './shapes.js';

/** As a share of the size. A wider gap between an edge and its face means that the file was not understood. */
const WIDEST_GAP = 5e-3;
/** Mapped items within mapped items. Programs write one or two. */
const MAX_NESTING = 8;

/** The faces of a solid or a surface model, or none for any other item. */
const facesOf = (item: Entity): Entity[] =>
  (item.Outer ? [item.Outer, ...(item.Voids ?? [])] : (item.SbsmBoundary ?? item.FbsmFaces ?? [])).flatMap(
    (shell: Entity) => shell.CfsFaces,
  );

const itemsIn = (item: Entity): Entity[] => item.MappingSource.MappedRepresentation.Items;

/** The surface of each face among the items, or nothing for a face or an item that is not advanced. */
export const surfacesIn = (items: readonly Entity[], depth = 0): (Entity | undefined)[] =>
  items.flatMap((item) => {
    if (item.type === 'IfcMappedItem' && depth < MAX_NESTING) return surfacesIn(itemsIn(item), depth + 1);
    const faces = item.type === 'IfcFacetedBrep' ? [] : facesOf(item);
    return faces.length === 0
      ? [undefined]
      : faces.map((face) => (face.type === 'IfcAdvancedFace' ? face.FaceSurface : undefined));
  });

function brepOfFaces(given: readonly Entity[], radians: number): Brep {
  const [vertices, edges]: [Vec3[], Required<Omit<DraftEdge, 'tolerance'>>[]] = [[], []];
  const vertexNumbers = new Map<number, number>();
  const firstUses = new Map<number, DraftCoedge>();
  const vertexOf = ({ id, VertexGeometry }: Entity): number => {
    if (!vertexNumbers.has(id)) vertexNumbers.set(id, vertices.push(vectorOf(VertexGeometry)) - 1);
    return vertexNumbers.get(id)!;
  };
  const coedgeOf = ({ EdgeElement: edge, Orientation }: Entity, forward: boolean): DraftCoedge => {
    if (!firstUses.has(edge.id)) {
      const ends = [vertexOf(edge.EdgeStart), vertexOf(edge.EdgeEnd)];
      const { curve, turned } = edgeCurve(edge, vertices[ends[0]], vertices[ends[1]]);
      const [start, end] = turned ? ends.reverse() : ends;
      firstUses.set(edge.id, { edge: edges.push({ curve, start, end }) - 1, reversed: turned });
    }
    const { edge: index, reversed } = firstUses.get(edge.id)!;
    return { edge: index, reversed: reversed === (Orientation === forward) };
  };
  const faces = given.map(({ Bounds, FaceSurface, SameSense }): DraftFace => {
    const loops = (Bounds as Entity[]).flatMap(({ Bound, Orientation }) => {
      const loop = (Bound.EdgeList as Entity[] | undefined)?.map((use) => coedgeOf(use, Orientation));
      return loop ? [Orientation ? loop : loop.reverse()] : [];
    });
    const border = (): Vec3[] =>
      loops.flat().flatMap(({ edge }) => {
        const { curve } = edges[edge];
        return subdivide(curveBreaks(curve), 4).map((t) => curveAt(curve, t).point);
      });
    const { surface, turned } = surfaceOf(FaceSurface, radians, border);
    return { surface, loops, reversed: turned === SameSense };
  });
  const brep = buildBrep({ vertices, edges, faces });
  const gap = largestGap(brep);
  if (gap <= WIDEST_GAP * brepSize(brep)) return brep;
  throw new Unsupported(`an edge lies ${formatNumber(gap, 2)} from its face`);
}

const brepsOf = (items: readonly Entity[], radians: number): Brep[] =>
  items.flatMap((item) =>
    item.type === 'IfcMappedItem'
      ? brepsOf(itemsIn(item), radians).map((brep) => placeBrep(brep, mappingOf(item)))
      : [brepOfFaces(facesOf(item), radians)],
  );

/** In the model's coordinates and the file's unit. All faces of the items must be advanced. */
export const advancedBody = (element: Entity, items: readonly Entity[], radians: number): Brep =>
  placeBrep(mergeBreps(brepsOf(items, radians)), placementOf(element.ObjectPlacement));
