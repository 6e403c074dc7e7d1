import type { Brep, BrepFace } from '../../../../topology/brep.js';

/** The faces `among`, in groups that shared edges hold together. */
export function connectedFaces(faces: readonly BrepFace[], among: readonly number[]): number[][] {
  const users = new Map<number, number[]>();
  const edgesOf = (face: number): number[] => faces[face].loops.flat().map(({ edge }) => edge);
  for (const face of among) for (const edge of edgesOf(face)) users.set(edge, [...(users.get(edge) ?? []), face]);
  const left = new Set(among);
  return among.flatMap((seed) => {
    if (!left.delete(seed)) return [];
    const shell = [seed];
    for (const face of shell) {
      for (const edge of edgesOf(face)) shell.push(...users.get(edge)!.filter((other) => left.delete(other)));
    }
    return [shell.sort((a, b) => a - b)];
  });
}

/** Whether no edge of a shell is free. */
export function isClosed({ faces, edges }: Pick<Brep, 'faces' | 'edges'>, shell: readonly number[]): boolean {
  const free = new Set<number>();
  for (const { edge } of shell.flatMap((face) => faces[face].loops.flat())) {
    if (edges[edge].curve && !free.delete(edge)) free.add(edge);
  }
  return free.size === 0;
}
