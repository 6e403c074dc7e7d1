import { cross, normalize, type Vec3 } from '../src/math/vec3.js';

/** A surface in closed form over [0, 1]², with its exact unit normal. */
export interface Shape {
  point(u: number, v: number): Vec3;
  normal(u: number, v: number): Vec3;
}

/** A height over a rectangle centred on the origin. `field` gives z and its slopes along x and y. */
function heightField(width: number, depth: number, field: (x: number, y: number) => Vec3): Shape {
  const plan = (u: number, v: number): [number, number] => [width * (u - 0.5), depth * (v - 0.5)];
  return {
    point: (u, v) => [...plan(u, v), field(...plan(u, v))[0]],
    normal(u, v) {
      const [, slopeX, slopeY] = field(...plan(u, v));
      return normalize([-slopeX, -slopeY, 1]);
    },
  };
}

/** A mould face, 100 mm square: z = 8 sin(x/16) cos(y/20). */
export const wave = heightField(100, 100, (x, y) => [
  8 * Math.sin(x / 16) * Math.cos(y / 20),
  0.5 * Math.cos(x / 16) * Math.cos(y / 20),
  -0.4 * Math.sin(x / 16) * Math.sin(y / 20),
]);

/** A vault with raised ends, 24 m by 16 m: z = 3 + (3 + x²/100) cos(y/6). */
export const roof = heightField(24, 16, (x, y) => {
  const rise = 3 + (x * x) / 100;
  return [3 + rise * Math.cos(y / 6), (x / 50) * Math.cos(y / 6), (-rise / 6) * Math.sin(y / 6)];
});

const BLADE = { root: 30, span: 100, chord: 44, flare: 16, pitch: 0.6, twist: -0.4, camber: 0.09, sweep: 10 };

function bladeJet(u: number, v: number): { point: Vec3; du: Vec3; dv: Vec3 } {
  const { root, span, flare, twist, camber, sweep } = BLADE;
  const chord = BLADE.chord + flare * u;
  const pitch = BLADE.pitch + twist * u;
  const pitched = (a: number, b: number): [number, number] => [
    a * Math.cos(pitch) - b * Math.sin(pitch),
    a * Math.sin(pitch) + b * Math.cos(pitch),
  ];
  const t = v - 0.5;
  const [y, z] = pitched(t, camber * (1 - 4 * t * t));
  const [dy, dz] = pitched(1, -8 * camber * t);
  return {
    point: [root + span * u, sweep * u * u + chord * y, chord * z],
    du: [span, 2 * sweep * u + flare * y - chord * twist * z, flare * z + chord * twist * y],
    dv: [0, chord * dy, chord * dz],
  };
}

/** The upper face of a twisted, cambered fan blade, in mm. u runs from root to tip, v along the chord. */
export const blade: Shape = {
  point: (u, v) => bladeJet(u, v).point,
  normal(u, v) {
    const { du, dv } = bladeJet(u, v);
    return normalize(cross(du, dv));
  },
};

const LENS = { rim: 20, apexRadius: 32, conic: -0.6 };

function lensProfile(u: number, v: number): { r: number; sag: number; slope: number; cos: number; sin: number } {
  const { rim, apexRadius, conic } = LENS;
  const r = rim * u;
  const root = Math.sqrt(apexRadius ** 2 - (1 + conic) * r * r);
  // The remainder makes v = 1 repeat v = 0 to the last bit.
  const angle = 2 * Math.PI * (v % 1);
  return { r, sag: (r * r) / (apexRadius + root), slope: r / root, cos: Math.cos(angle), sin: Math.sin(angle) };
}

/** A convex aspheric lens face, 40 mm across. u runs from the apex to the rim, v once around. */
export const lens: Shape = {
  point(u, v) {
    const { r, sag, cos, sin } = lensProfile(u, v);
    return [r * cos, r * sin, -sag];
  },
  normal(u, v) {
    const { slope, cos, sin } = lensProfile(u, v);
    return normalize([slope * cos, slope * sin, 1]);
  },
};

/** Points and normals at evenly spaced parameters. */
export function sampleGrid(shape: Shape, rows: number, columns: number): { points: Vec3[][]; normals: Vec3[][] } {
  const sample = (at: Shape['point']): Vec3[][] =>
    Array.from({ length: rows }, (_, i) =>
      Array.from({ length: columns }, (_, j) => at(i / (rows - 1), j / (columns - 1))),
    );
  return { points: sample(shape.point), normals: sample(shape.normal) };
}

/** The example of Lávička, Šír and Vršek, "Smooth surface interpolation using patches with rational offsets". */
// prettier-ignore
export const paperExample: { points: Vec3[][]; normals: Vec3[][] } = {
  points: [
    [[0, 0, 0], [0, -11 / 72, -1 / 12], [0, -2 / 9, -1 / 3]],
    [[11 / 72, 0, 1 / 12], [7 / 36, -7 / 36, 0], [23 / 72, -11 / 36, -1 / 4]],
    [[2 / 9, 0, 1 / 3], [11 / 36, -23 / 72, 1 / 4], [5 / 9, -5 / 9, 0]],
  ],
  normals: [
    [[0, 0, -1], [0, 4, -3], [0, 1, 0]],
    [[4, 0, -3], [2, 2, -1], [4, 8, 1]],
    [[1, 0, 0], [8, 4, 1], [2, 2, 1]],
  ],
};
