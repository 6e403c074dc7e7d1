export { IGESExporter, STEPExporter, type ExporterOptions } from '../three/exporters.js';
export { IGESLoader, STEPLoader, type LoaderOptions } from '../three/loaders.js';
export { toGeometry, toMesh, type GeometryOptions, type MeshOptions } from '../three/to-geometry.js';
export { toNURBSSurfaces } from '../three/to-nurbs.js';
export { toSurface, toSurfaces, type SurfaceOptions } from '../three/to-surface.js';
