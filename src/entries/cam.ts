export { writeApt } from '../cam/apt.js';
export { writeGcode, type GcodeOptions } from '../cam/gcode.js';
export type { Move, Pass, Toolpath, ToolpathReport } from '../cam/path.js';
export type { ProgramOptions } from '../cam/program.js';
export type { ToolpathOptions } from '../cam/settings.js';
export { toolpath } from '../cam/toolpath.js';
