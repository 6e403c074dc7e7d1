// Whether a ball fits a set of sheets, by their curvature and by collisions, and the largest that does if not.
import { GeometryError, PnsurfError } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { addScaled, type Vec3 } from '../../math/vec3.js';
import type { Sheet } from '../../pn/sheet.js';
import type { Touch } from '../motion/moves.js';
import { deviationOf, type Collision, type Obstacles } from './obstacles.js';
import { planFaces, type FacePlan } from './plan.js';
import { nameOf } from './reach.js';
import { centreOffset, MAX_SCALLOP_SHARE, type Settings } from '../settings.js';

type NamedSheets = readonly (readonly [string, Sheet])[];

/** Why a ball does not fit, and the largest that might. */
interface Misfit {
  /** Completes "A ball of diameter 6 ...". */
  readonly cause: string;
  readonly position?: Vec3;
  /** 0 if none does. */
  readonly largest: number;
  /** The way to the place is covered, whatever the ball. */
  readonly hidden?: boolean;
}

/** A ball named after a collision is this much smaller than one that grazes, as its own passes lie elsewhere. */
const MARGIN = 0.99;
/** Plans tried in search of a ball to name. The first nearly always fits. */
const MAX_TRIES = 8;
/** Below this multiple of the collision tolerance, a ball would only seem to fit a sharp inner edge. */
const SMALLEST_BALL = 20;

/** The largest number of three digits below `value`. */
function roundDown(value: number): number {
  const step = 10 ** (Math.floor(Math.log10(value)) - 2);
  return Number(((Math.ceil(value / step - 1e-9) - 1) * step).toPrecision(3));
}

/** The proved safe range of offsets says whether the ball fits the tightest hollow. */
function curvatureMisfit(sheets: NamedSheets, settings: Settings): Misfit | undefined {
  const limitOf = (sheet: Sheet): number => sheet.safeOffset.max ?? Infinity;
  const [name, sheet] = sheets.reduce((a, b) => (limitOf(b[1]) < limitOf(a[1]) ? b : a));
  if (centreOffset(settings) < limitOf(sheet)) return undefined;
  const position = sheet.safeOffset.maxAt?.position;
  const radius = limitOf(sheet) > 0 ? roundDown(limitOf(sheet)) : 0;
  return {
    cause:
      `does not fit the tightest hollow of ${nameOf(name)}, of radius ${radius}` +
      // A fit that stays close to a fillet can still bend more tightly than it.
      (deviationOf(sheet) > 0 ? ' as fitted' : '') +
      (position ? ` near ${formatPoint(position)}` : '') +
      (settings.allowance ? `, with an allowance of ${settings.allowance}` : ''),
    position,
    largest: Math.max(0, 2 * (limitOf(sheet) - settings.allowance)),
  };
}

/** Checks every move, and shrinks the tool on each that collides: a smaller one lies within a larger. */
function collisionMisfit(part: Obstacles, plans: readonly FacePlan[], { ball }: Settings): Misfit | undefined {
  let misfit: Misfit | undefined;
  for (const { face, chains } of plans) {
    const smallest = Math.min(ball, SMALLEST_BALL * part.tolerance(face.sheet));
    for (const { touches } of chains.flat()) {
      for (let k = 1; k < touches.length; k++) {
        const hitBy = (diameter: number, withShank = true): Collision | undefined => {
          const shrink = ({ centre, normal }: Touch): Touch => ({
            centre: addScaled(centre, normal, (diameter - ball) / 2),
            normal,
          });
          return part.collision(face.sheet, shrink(touches[k - 1]), shrink(touches[k]), diameter, withShank);
        };
        let tooLarge = misfit?.largest ?? ball;
        const hit = hitBy(tooLarge);
        if (!hit) continue;
        const { position, obstacle } = hit;
        const contact = addScaled(touches[k].centre, touches[k].normal, -ball / 2);
        const cause =
          `hits ${nameOf(obstacle.name)} near ${formatPoint(position)}${hitBy(tooLarge, false) ? '' : ' with its shank'}` +
          ` while it cuts ${obstacle.sheet === face.sheet ? '' : `${nameOf(face.name)} `}near ${formatPoint(contact)}`;
        if (hitBy(smallest)) return { cause, position, largest: 0, hidden: !hitBy(smallest, false) };
        let largest = smallest;
        while (tooLarge > 1.002 * largest) {
          const middle = Math.sqrt(largest * tooLarge);
          if (hitBy(middle)) tooLarge = middle;
          else largest = middle;
        }
        misfit = { cause, position, largest };
      }
    }
  }
  return misfit && { ...misfit, largest: MARGIN * misfit.largest };
}

function tryBall(sheets: NamedSheets, part: Obstacles, settings: Settings): FacePlan[] | Misfit {
  const misfit = curvatureMisfit(sheets, settings);
  if (misfit) return misfit;
  const plans = planFaces(sheets, settings);
  return collisionMisfit(part, plans, settings) ?? plans;
}

/** Plans with smaller balls until one fits, so that the ball named is known to be accepted. */
function refusal(sheets: NamedSheets, part: Obstacles, settings: Settings, first: Misfit): GeometryError {
  const opening = `A ball of diameter ${settings.ball} ${settings.unit} ${first.cause}.`;
  const places = first.position ? [{ position: first.position }] : [];
  const tooLarge = (advice: string): GeometryError =>
    new GeometryError('ball-too-large', `${opening} ${advice}`, places);
  let misfit = first;
  for (let tries = 0; tries < MAX_TRIES && misfit.largest > 0; tries++) {
    const ball = roundDown(misfit.largest);
    const unusable = `Only a ball under ${ball} could fit, which is too small for this scallop and allowance.`;
    if (MAX_SCALLOP_SHARE * ball <= Math.max(settings.scallop, -settings.allowance)) return tooLarge(unusable);
    try {
      const result = tryBall(sheets, part, { ...settings, ball });
      if (Array.isArray(result)) return tooLarge(`The largest that fits has a diameter of ${ball} ${settings.unit}.`);
      misfit = result;
    } catch (error) {
      if (error instanceof PnsurfError && error.code === 'too-large') return tooLarge(unusable);
      throw error;
    }
  }
  const further = misfit === first ? '' : ` A smaller one ${misfit.cause}.`;
  if (misfit.hidden) {
    const advice = settings.axes === 3 ? 'Turn the part, or cut' : 'Cut';
    const message = `${opening}${further} That place is covered for any ball. ${advice} only what lies open.`;
    return new GeometryError('undercut', message, places);
  }
  const advice =
    'No ball fits there, as in a sharp inner edge. Round the edge, or leave out the faces that meet in it.';
  return new GeometryError('gouge', `${opening}${further} ${advice}`, places);
}

/** The passes on every sheet, if the ball and its shank clear the part on all of them and on their links. */
export function planWithoutGouge(sheets: NamedSheets, part: Obstacles, settings: Settings): FacePlan[] {
  const result = tryBall(sheets, part, settings);
  if (Array.isArray(result)) return result;
  throw refusal(sheets, part, settings, result);
}
