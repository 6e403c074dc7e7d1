export { IGESExporter, STEPExporter, type ExporterOptions } from './exporters.js';
export { toGeometry, toMesh, type GeometryOptions, type MeshOptions } from './to-geometry.js';
export { toNURBSSurfaces } from './to-nurbs.js';
export { toSurface, toSurfaces, type SurfaceOptions } from './to-surface.js';
