// The wall between two offsets of one solid: the outer, the inner turned inside out, and a rim on each open face.
import type { BrepDraft, DraftFace } from '../../topology/build-brep.js';

/** Both drafts have the same faces in the same order, and `numberOf` gives their numbers in the input. */
export function wallBetween(
  inner: BrepDraft,
  outer: BrepDraft,
  numberOf: (face: number) => number,
  open: ReadonlySet<number>,
): BrepDraft {
  const shift = outer.vertices.length;
  const faces = outer.faces.flatMap((face, index): DraftFace[] => {
    const source = numberOf(index);
    const loops = inner.faces[index].loops.map((loop) =>
      loop.map(({ edge, reversed }) => ({ edge: edge + outer.edges.length, reversed: !reversed })).reverse(),
    );
    if (open.has(source)) return [{ ...face, source, loops: [...face.loops, ...loops] }];
    return [
      { ...face, source },
      { ...inner.faces[index], source, reversed: !face.reversed, loops },
    ];
  });
  const edges = inner.edges.map((edge) => ({ ...edge, start: edge.start + shift, end: edge.end + shift }));
  return { ...outer, vertices: [...outer.vertices, ...inner.vertices], edges: [...outer.edges, ...edges], faces };
}
