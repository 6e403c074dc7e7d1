export const COLOURS = {
  surface: '#e9e7e3',
  wall: '#dfe8f7',
  offsets: ['#3f9bff', '#ffab2e', '#2cc4a6'],
  point: '#17233b',
  normal: '#3a4a6b',
  fault: '#e5161f',
  feed: '#0a5c46',
  rest: '#f08a00',
  open: '#ffd75e',
  cut: '#7cc0ff',
  rapid: '#b04ad8',
};

/** From -1 to 1. Blue against orange can be told apart with any colour vision, and leaves red to the folds. */
export const CURVATURE_COLOURS = ['#24508f', '#6ea8d4', '#f3f1ea', '#f0b44c', '#9c5a12'];

export const SHADINGS = ['plain', 'regions', 'zebra', 'curvature'] as const;

export type Shading = (typeof SHADINGS)[number];

const glslColour = (hex: string): string =>
  `vec3(${[1, 3, 5].map((k) => (parseInt(hex.slice(k, k + 2), 16) / 255).toFixed(3)).join(', ')})`;

/** A key light over the viewer's shoulder and a soft fill, both fixed to the camera. Colours stay in sRGB. */
const LIGHT = /* glsl */ `
vec3 lit(vec3 colour, vec3 normal, vec3 toEye, float contrast) {
  vec3 key = normalize(vec3(-0.5, 0.6, 0.62));
  float diffuse = 0.44 + 0.54 * max(dot(normal, key), 0.0) + 0.14 * max(dot(normal, vec3(0.8, -0.1, 0.59)), 0.0);
  float gloss = 0.2 * pow(max(dot(normal, normalize(key + toEye)), 0.0), 40.0);
  return colour * mix(1.0, diffuse, contrast) + contrast * gloss;
}`;

/** The mesh moves along its normals here, so an offset costs one number. */
export const SURFACE_VERTEX = /* glsl */ `
uniform float offset;
attribute vec3 area, region;
attribute vec2 cell;
attribute float shade;
varying vec3 vNormal, vPlace, vArea, vRegion;
varying vec2 vCell;
varying float vShade;

void main() {
  vec4 place = modelViewMatrix * vec4(position + offset * normal, 1.0);
  vPlace = place.xyz;
  vNormal = normalMatrix * normal;
  vArea = area;
  vRegion = region;
  vCell = cell;
  vShade = shade;
  gl_Position = projectionMatrix * place;
}`;

export const SURFACE_FRAGMENT = /* glsl */ `
uniform float offset, opacity, pixelRatio, stripes;
uniform int shading;
uniform bool patches, foldsOnly;
uniform vec2 extremeOffsets;
uniform vec3 colour;
varying vec3 vNormal, vPlace, vArea, vRegion;
varying vec2 vCell;
varying float vShade;
${LIGHT}

// Past both centres of curvature the area is positive again, but the sheet is inside out.
bool foldsAt(float d) {
  float area = vArea.x + d * (vArea.y + d * vArea.z);
  return area < 0.0 || (vArea.x > 0.0 && 2.0 * vArea.x + d * vArea.y < 0.0);
}

// How much of this pixel lies on a line where either coordinate is whole. Lines fade as they crowd.
float lines(vec2 at, float width) {
  vec2 perPixel = max(vec2(length(vec2(dFdx(at.x), dFdy(at.x))), length(vec2(dFdx(at.y), dFdy(at.y)))), 1e-9);
  vec2 cover = clamp(0.5 * width * pixelRatio + 0.5 - abs(fract(at + 0.5) - 0.5) / perPixel, 0.0, 1.0);
  cover *= 1.0 - smoothstep(0.12, 0.4, perPixel * pixelRatio);
  return max(cover.x, cover.y);
}

// Hues a golden angle apart, kept clear of red.
vec3 regionColour() {
  float hue = 0.08 + 0.74 * fract(0.68 + 0.618034 * floor(vRegion.z + 0.5));
  return 0.76 + 0.2 * cos(6.28318 * (hue - vec3(0.0, 0.3333, 0.6667)));
}

// The mirror image of a tube of lights round the viewer's horizontal axis.
vec3 zebra(vec3 normal, vec3 toEye) {
  float phase = stripes * asin(clamp(reflect(-toEye, normal).x, -1.0, 1.0)) / 3.14159;
  float light = clamp(0.5 + (abs(fract(phase) - 0.5) - 0.25) / max(fwidth(phase), 1e-6), 0.0, 1.0);
  return mix(vec3(0.11, 0.13, 0.17), vec3(0.99), mix(light, 0.5, smoothstep(0.25, 0.7, fwidth(phase))));
}

vec3 curvatureColour() {
  vec3 stops[5] = vec3[](${CURVATURE_COLOURS.map(glslColour).join(', ')});
  float t = 2.0 * clamp(vShade, -1.0, 0.9999) + 2.0;
  return mix(stops[int(t)], stops[int(t) + 1], fract(t));
}

void main() {
  vec3 toEye = normalize(-vPlace);
  vec3 normal = normalize(vNormal);
  bool behind = dot(normal, toEye) < 0.0;
  if (behind) normal = -normal;
  float ink = patches ? 0.42 * lines(vCell, 1.0) : 0.0;
  if (patches || shading == ${SHADINGS.indexOf('regions')}) ink = max(ink, 0.8 * lines(vRegion.xy, 2.0));

  vec3 paint = lit(behind ? colour * vec3(0.86, 0.82, 0.76) : colour, normal, toEye, 1.0);
  if (shading == ${SHADINGS.indexOf('regions')}) paint = lit(regionColour(), normal, toEye, 0.8);
  if (shading == ${SHADINGS.indexOf('zebra')}) paint = lit(zebra(normal, toEye), normal, toEye, 0.25);
  if (shading == ${SHADINGS.indexOf('curvature')}) paint = lit(curvatureColour(), normal, toEye, 0.3);
  vec3 red = lit(vec3(0.95, 0.1, 0.12), normal, toEye, 0.5);
  // A fold of an offset is thin, so the part of the surface that it comes from is hatched too.
  float hatch = step(0.55, fract((gl_FragCoord.x + gl_FragCoord.y) / (8.0 * pixelRatio)));
  if (foldsAt(extremeOffsets.x) || foldsAt(extremeOffsets.y)) paint = mix(paint, red, 0.3 + 0.55 * hatch);
  bool folded = foldsAt(offset);
  if (folded) paint = red;
  else if (foldsOnly) discard;
  gl_FragColor = vec4(mix(paint, 0.3 * colour, ink), foldsOnly ? opacity : mix(opacity, 1.0, max(ink, float(folded))));
}`;

export const RIM_FRAGMENT = /* glsl */ `
uniform vec3 colour;

void main() {
  gl_FragColor = vec4(0.3 * colour, 1.0);
}`;

/** A wall's vertices lie at the first or the second of two offsets, by their `side`. */
export const WALL_VERTEX = /* glsl */ `
uniform vec2 offsets;
attribute float side;
varying vec3 vPlace;

void main() {
  vec4 place = modelViewMatrix * vec4(position + mix(offsets.x, offsets.y, side) * normal, 1.0);
  vPlace = place.xyz;
  gl_Position = projectionMatrix * place;
}`;

export const WALL_FRAGMENT = /* glsl */ `
uniform vec3 colour;
varying vec3 vPlace;
${LIGHT}

void main() {
  gl_FragColor = vec4(lit(colour, normalize(cross(dFdx(vPlace), dFdy(vPlace))), normalize(-vPlace), 1.0), 1.0);
}`;

/** Dots are drawn a little toward the eye, so that the surface through them does not cut them in half. */
export const DOT_VERTEX = /* glsl */ `
uniform float diameter, pixelRatio;

void main() {
  vec4 place = modelViewMatrix * vec4(position, 1.0);
  gl_Position = projectionMatrix * vec4(0.994 * place.xyz, 1.0);
  gl_PointSize = diameter * pixelRatio;
}`;

export const DOT_FRAGMENT = /* glsl */ `
uniform float diameter, pixelRatio, hole;
uniform vec3 colour;

void main() {
  float radius = 2.0 * length(gl_PointCoord - 0.5);
  float cover = clamp(0.5 * diameter * pixelRatio * min(1.0 - radius, radius - hole), 0.0, 1.0);
  if (cover == 0.0) discard;
  gl_FragColor = vec4(colour, cover);
}`;
