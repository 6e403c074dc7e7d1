export { writeIfc, type IfcOptions } from './write-ifc.js';
