// Finishing a whole part with three axes: what the ball can reach from above is cut, and the rest is reported.
import { GeometryError, InputError } from '../../base/errors.js';
import { formatNumber } from '../../base/format.js';
import { pointToWorld, type Placement } from '../../geometry/placement.js';
import { addScaled, distance, scale, add, vectorAt, type Vec3 } from '../../math/vec3.js';
import { connect, flatten, totalsOf } from '../motion/moves.js';
import type { Move, ToolpathReport } from '../path.js';
import { budgetOf, tooLarge, type Settings } from '../settings.js';
import { Ball } from './model/ball.js';
import { MACHINE_AXES, partMesh, shadowsOf, turned, type Part } from './model/part-mesh.js';
import { areaOf, sampleSurface, type Sample } from './model/sites.js';
import { PartSurface, VERTICAL, type Site } from './model/surface.js';
import { resolvePartSettings, type PartToolpathOptions } from './part-options.js';
import { addFill } from './passes/fill.js';
import { addPencil } from './passes/pencil.js';
import { addSections, LEVELS, rowsAlong } from './passes/sections.js';
import { Work, type PassKind } from './passes/work.js';
import { leftovers, type Rest } from './rest.js';
import { chainsOf } from './route/order.js';

export interface PartToolpathReport extends ToolpathReport {
  /** The most that stays on any sample that the ball can reach. */
  readonly scallop: number;
  readonly passesByKind: Readonly<Record<PassKind, number>>;
  /** The faces on which more than the scallop stays. Positions are in the part's coordinates. */
  readonly rest: readonly Rest[];
  /** What the `face` numbers count: faces, or the regions of a mesh between its sharp edges. */
  readonly numbered: 'face' | 'region';
  /** What cannot be seen from above. */
  readonly hidden: readonly { readonly face: number; readonly area: number }[];
  readonly floor: number;
  /** The area that the ball could cut only with its tip below the floor. */
  readonly areaBelowFloor: number;
}

export interface PartToolpath {
  readonly settings: Settings;
  /** In the machine's coordinates, where z is up. */
  readonly moves: readonly Move[];
  /** The machine's axes in the part's coordinates. */
  readonly placement: Placement;
  readonly report: PartToolpathReport;
  /** For drawing: the samples on which rest material stays, about `spacing` apart, as x, y, z in the part's coordinates. */
  readonly restPoints: { readonly positions: Float64Array; readonly depths: Float64Array; readonly spacing: number };
}

/** The shares of the tolerances that go to a Brep's mesh. Less leaves longer moves and steps, and needs more triangles. */
const [MESH_OF_CHORD, MESH_OF_SCALLOP] = [0.45, 0.2];
/** Samples lie a step apart, up to this many. More find smaller gaps and rests, and cost time. */
const MAX_SAMPLES = 400_000;
/** Under a coarse scallop they still lie within this share of the ball, so that the area of a rest is known. */
const WIDEST_SPACING = 1 / 8;
/** Squares of one step on the faces to cut. About 2 GB of memory to plan. */
const MAX_SQUARES = 4_000_000;

/** The triangles of the chosen faces. */
function chosenTriangles({ mesh }: PartSurface, faces?: readonly number[]): number[] {
  const all = new Set(mesh.faces);
  const missing = faces?.find((face) => !all.has(face));
  if (missing !== undefined)
    throw new InputError('bad-option', `There is no face ${missing}: the part has ${all.size}.`);
  const chosen = new Set(faces ?? all);
  return [...mesh.faces.keys()].filter((triangle) => chosen.has(mesh.faces[triangle]));
}

/** A part with faces both up and down stands on its underside. The ball may go below a mere sheet, to reach its rim. */
function defaultFloor(surface: PartSurface, { ball, allowance }: Settings): number {
  const seen = shadowsOf(surface.mesh);
  const bottom = surface.triangles.box[2];
  return Math.min(...seen) > VERTICAL * Math.max(...seen) ? bottom : bottom - ball / 2 + Math.min(0, allowance);
}

/** Sorts samples into those that the ball can touch, and those that something stops it just short of. */
function byReach(
  { ball, within }: Work,
  samples: readonly Sample[],
  spacing: number,
): { reached: Sample[]; blocked: Sample[] } {
  const [reached, blocked]: Sample[][] = [[], []];
  for (const sample of samples) {
    const { point, normal, triangle } = sample;
    if (normal[2] < -VERTICAL) continue;
    const { depth } = ball.deepest(addScaled(point, normal, ball.radius), triangle, spacing);
    if (depth <= within) reached.push(sample);
    else if (depth < spacing) blocked.push(sample);
  }
  return { reached, blocked };
}

function nothingToCut({ ball, unit }: Settings, { after, faces }: PartToolpathOptions): GeometryError {
  const cause = after
    ? `can reach nothing that one of ${after} left, if that left any. Its report names the ball for each face`
    : `can reach nothing of ${faces ? 'the chosen faces' : 'the part'} from above. Turn the part, lower the floor, or take a smaller ball`;
  return new GeometryError('undercut', `A ball of diameter ${ball} ${unit} ${cause}.`);
}

/**
 * Plans a three-axis finishing path for a whole part: rows on shallow faces, passes by height on steep ones, and pencil
 * passes along inner edges. Every move and link is checked against the part. Holder, fixtures and stock are not.
 *
 * @throws GeometryError `undercut` if the ball can reach nothing of what is to be cut.
 * @example
 * const path = partToolpath(brep, { ball: 6, scallop: 0.01 });
 * await writeFile('part.nc', writeGcode(path));
 * for (const { face, depth, ball } of path.report.rest) console.log(face, depth, ball);
 */
export function partToolpath(part: Part, options: PartToolpathOptions): PartToolpath {
  const settings = resolvePartSettings(options);
  const { faces, after } = options;
  const placement: Placement = MACHINE_AXES[options.up ?? 'z'];
  const mesh = partMesh(
    part,
    Math.min(MESH_OF_CHORD * budgetOf(settings).stray, MESH_OF_SCALLOP * settings.scallop),
    options.numbering,
  );
  const surface = new PartSurface(turned(mesh, placement), settings.allowance);
  const triangles = chosenTriangles(surface, faces);
  const floor = options.floor ?? defaultFloor(surface, settings);
  const chosen = faces && new Set(faces);
  const earlier = after && new Ball(surface, after / 2, floor, settings.scallop / 40);
  const wants = (site: Site): boolean =>
    (chosen?.has(site.face) ?? true) && !(earlier && earlier.reaches(site, work.within));
  const work: Work = new Work(surface, settings, floor, wants);

  const area = triangles.reduce((sum, triangle) => sum + areaOf(surface, triangle), 0);
  if (area / work.step ** 2 > MAX_SQUARES)
    throw tooLarge(`passes ${formatNumber(work.step)} apart on an area of ${formatNumber(area)}`);
  // Rest material lies in hollows that the ball barely fits, where gaps between passes are short.
  const stride = after ? work.step / 2 : work.step;
  const spacing = Math.max(
    Math.min(stride, WIDEST_SPACING * settings.ball, Math.sqrt(area) / 20),
    Math.sqrt(area / MAX_SAMPLES),
  );
  const samples = sampleSurface(surface, triangles, spacing).filter(wants);
  const { reached, blocked } = byReach(work, samples, spacing);
  addSections(work, LEVELS, reached, spacing);
  addSections(work, rowsAlong(settings.along), reached, spacing);
  addFill(work, addPencil(work, blocked, spacing), reached);
  if (work.tracks.length === 0) throw nothingToCut(settings, options);

  const [low, high] = [0, 1].map((corner): Vec3 => vectorAt(surface.triangles.box, corner));
  const margin = surface.mesh.error + Math.max(0, settings.allowance);
  const extent = {
    middle: scale(add(low, high), 0.5),
    radius: distance(low, high) / 2 + margin,
    top: high[2] + margin,
  };
  const chains = chainsOf(work);
  const { moves, safeHeight } = connect(chains, extent, settings);
  const left = leftovers(work, samples, new Set(reached), spacing);
  const passesByKind = { row: 0, level: 0, pencil: 0, fill: 0 };
  for (const { kind } of work.tracks) passesByKind[kind]++;
  const warnings = [];
  if (left.scallop > settings.scallop) {
    warnings.push(
      `The scallop reaches ${formatNumber(left.scallop)}, more than the ${settings.scallop} asked for, where no clear move was found.`,
    );
  }
  const report: PartToolpathReport = {
    passes: work.tracks.length,
    passesByKind,
    retracts: chains.length,
    ...totalsOf(moves, settings),
    scallop: left.scallop,
    collisionTolerance: settings.chordTolerance,
    safeHeight,
    rest: left.rest.map((rest) => ({ ...rest, position: pointToWorld(placement, rest.position) })),
    numbered: mesh.hasRegions ? 'region' : 'face',
    hidden: left.hidden,
    floor,
    areaBelowFloor: left.belowFloor,
    warnings,
  };
  const positions = flatten(left.spots.map(({ sample }) => pointToWorld(placement, sample.point)));
  const restPoints = { positions, depths: Float64Array.from(left.spots, ({ depth }) => depth), spacing };
  return { settings, moves, placement, report, restPoints };
}
