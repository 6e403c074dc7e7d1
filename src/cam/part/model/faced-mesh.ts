/** A part as triangles, with z up. */
export interface PartMesh {
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
  /** The number, from 1, of each triangle's face. */
  readonly faces: Uint32Array;
  /** Those numbers count the pieces of a mesh between its sharp edges, and not the faces of a Brep. */
  readonly hasRegions?: boolean;
  /** By face, the radius of its hollow where that is known exactly. */
  readonly radii?: ReadonlyMap<number, number>;
  /** The normals of the exact faces. Absent where the triangles are the part. */
  readonly normals?: Float64Array;
  /** How far the triangles may lie from the part. */
  readonly error: number;
  /** A closed part has its normals outward. An open one is cut on whichever side is up. */
  readonly closed: boolean;
}
