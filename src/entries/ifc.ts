export { writeIfc, type IfcOptions } from '../io/ifc/write-ifc.js';
