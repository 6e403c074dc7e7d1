import { connectedFaces, edgeUses } from '../../../../topology/adjacency.js';
import type { Brep } from '../../../../topology/brep.js';

type Faces = Pick<Brep, 'faces' | 'edges'>;

const usesAmong = ({ faces, edges }: Faces, among: readonly number[]): ReturnType<typeof edgeUses> =>
  edgeUses({ edges, faces: among.map((face) => faces[face]) });

/** The faces `among`, in groups that shared edges hold together. */
export const shellsAmong = (brep: Faces, among: readonly number[]): number[][] =>
  connectedFaces(usesAmong(brep, among), among.length).map((shell) => shell.map((k) => among[k]));

/** Whether no edge of a shell is free. */
export const isClosed = (brep: Faces, shell: readonly number[]): boolean =>
  usesAmong(brep, shell).every((uses, edge) => uses.length !== 1 || !brep.edges[edge].curve);
