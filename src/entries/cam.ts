export { writeApt } from '../cam/write/apt.js';
export { writeGcode, type GcodeOptions } from '../cam/gcode.js';
export type { Move, Pass, Toolpath, ToolpathReport } from '../cam/path.js';
export type { ProgramOptions } from '../cam/write/program.js';
export type { ToolpathOptions } from '../cam/settings.js';
export { toolpath } from '../cam/sheet/toolpath.js';
export { partToolpath, type PartToolpath, type PartToolpathReport } from '../cam/part/part-toolpath.js';
export type { PartToolpathOptions } from '../cam/part/part-options.js';
export type { Rest } from '../cam/part/rest.js';
