export type { Bodies, Body, Solid } from './body.js';
export { thicken } from './thicken.js';
export { area, volume } from './measure.js';
