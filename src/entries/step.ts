export type { CadBodies, CadBody, Curves } from '../io/exchange/bodies.js';
export { streamStep, writeStep, type StepOptions } from '../io/step/write-step.js';
