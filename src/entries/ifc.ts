export type { IfcIdentity } from '../io/ifc/elements.js';
export type { MapConversion } from '../io/ifc/georeference.js';
export type { IfcLayer } from '../io/ifc/layers.js';
export { readIfc, type IfcInput, type IfcInputElement, type ReadIfcOptions } from '../io/ifc/read/read-ifc.js';
export { writeIfc, type IfcBodies, type IfcOptions } from '../io/ifc/write-ifc.js';
