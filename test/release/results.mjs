import { readFileSync } from 'node:fs';

const sample = (name) => JSON.parse(readFileSync(new URL(`../../samples/${name}.json`, import.meta.url), 'utf8'));

/** Numbers that the public API gives for the samples. `results.json` holds those of the release, fdae1c4. */
export function resultsOf({ interpolate, fit, thicken, area, volume }) {
  const of = (surface, distance) => ({
    patches: [surface.patchCount, surface.faceCount, surface.faces()[0].degreeU],
    point: surface.point(0.3, 0.6),
    normal: surface.normal(0.3, 0.6),
    offset: surface.offset(distance).point(0.8, 0.1),
    measures: [area(surface), volume(thicken(surface, distance))],
  });
  return {
    blade: of(interpolate(sample('blade')), 1),
    lens: of(interpolate(sample('lens')), -0.5),
    paper: of(interpolate(sample('paper'), { rule: 'published' }), 0.001),
    wave: of(fit(sample('wave'), { tolerance: 0.01 }), 3),
    roof: of(fit(sample('roof'), { tolerance: 0.01 }), 0.1),
  };
}
