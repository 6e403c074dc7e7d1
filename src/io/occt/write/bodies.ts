export type { Curves } from '../../exchange/bodies.js';
