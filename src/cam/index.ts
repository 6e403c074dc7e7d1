export { writeApt } from './apt.js';
export { writeGcode, type GcodeOptions } from './gcode.js';
export type { Move, Pass, Toolpath, ToolpathReport } from './path.js';
export type { ProgramOptions } from './program.js';
export type { ToolpathOptions } from './settings.js';
export { toolpath } from './toolpath.js';
