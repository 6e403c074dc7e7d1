export { convertPart, type ConvertedPart } from '../parts/convert/convert-part.js';
export type { ConvertOptions } from '../parts/convert/plan.js';
export { meshToBrep, type MeshReport, type MeshToBrepOptions } from '../parts/from-mesh/mesh-to-brep.js';
export {
  offsetPart,
  thickenPart,
  type OffsetPartOptions,
  type ThickenPartOptions,
} from '../parts/offset/offset-part.js';
export type { Brep } from '../topology/brep.js';
export { fitScan, type FittedScan, type ScanOptions } from '../parts/scan/fit-scan.js';
export { readPoints, type PointFile } from '../io/points/read-points.js';
