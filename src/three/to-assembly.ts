// A three.js scene as an assembly of whole parts, converted from the triangles that it draws.
import { Matrix4, SRGBColorSpace, type Mesh, type MeshBasicMaterial, type Object3D } from 'three';
import { sceneToBrep } from '../parts/from-mesh/scene-to-brep.js';
import type { MeshScene } from '../parts/from-mesh/scene.js';
import type { Brep } from '../topology/brep.js';
import { childrenOf, matricesOf, nameOf, type SceneOptions } from './collect-bodies.js';
import { drawnTriangles, readTriangles } from './read-triangles.js';

export function toAssembly(root: Object3D, options: SceneOptions): Brep {
  const { onWarning = console.warn, onlyVisible = true, tolerance, creaseAngle } = options;
  const copiesOf = (object: Mesh): MeshScene[] => {
    if (drawnTriangles(object, onlyVisible).length === 0) return [];
    const { points, corners } = readTriangles(object, new Matrix4(), onlyVisible);
    const mesh = { positions: points, indices: corners };
    const rgb = ([object.material].flat()[0] as Partial<MeshBasicMaterial>)?.color?.getRGB(
      { r: 0, g: 0, b: 0 },
      SRGBColorSpace,
    );
    const color = rgb && ([rgb.r, rgb.g, rgb.b] as const);
    return matricesOf(object).map(({ elements }) => ({ name: nameOf(object), mesh, color, matrix: elements }));
  };
  // Meshes carry their world matrices, so groups need none.
  const visit = (object: Object3D): MeshScene => {
    const name = nameOf(object);
    if (!('isMesh' in object) && 'geometry' in object)
      onWarning(`"${name}" is left out, since a ${object.type} is not a surface.`);
    const own = 'isMesh' in object ? copiesOf(object as Mesh) : [];
    const children = [...own, ...childrenOf(object, onlyVisible).map(visit)];
    return own.length === 1 && children.length === 1 ? own[0] : { name, children };
  };
  root.updateWorldMatrix(true, true);
  const scene = root.visible || !onlyVisible ? visit(root) : {};
  const { brep, report } = sceneToBrep(scene, { tolerance, creaseAngle, up: options.yUpToZUp ? 'y' : 'z' });
  for (const warning of report.warnings) onWarning(warning);
  return brep;
}
