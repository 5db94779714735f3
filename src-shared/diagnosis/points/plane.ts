import { boundsOf } from '@shared/calibration/points/fit';
import { fitPlane, fitSlope, type TouchedPixel } from '@shared/calibration/points/plane';
import type { Finding } from '@shared/calibration/result';
import { mm } from '@shared/diagnosis/verdict';
import { applyHomography } from '@shared/geometry/homography';
import { determinant3, type Mat3 } from '@shared/geometry/rotation';
import { spreadsOf } from '@shared/geometry/spread';
import { centroid, dot, vec3At, type Vec2, type Vec3 } from '@shared/geometry/vector';
import {
  areInLine,
  figuresOf,
  inLine,
  lonePointFindings,
  refused,
  usualMiss,
  withoutCamera,
  type Examined,
  type PointRequest,
} from './common';

/** Of the points' spread. */
const CONTRADICTION = 0.25;
/** A pixel is this much longer than wide only if the camera looks at the plane from 70° aside. */
const MOST_OBLONG = 3;
/** Metres. */
const FLAT = 0.002;

const flat = ([x, y]: Vec2 | Vec3): Vec3 => [x, y, 0];

const UNEQUAL_AXES = {
  code: 'pose-units',
  message:
    'A pixel would be many times longer than it is wide: X and Y are not in one unit, or a column is the wrong one.',
  remedy: 'Give X and Y in the same unit, and check the order of the columns.',
};

/** Metres: the longer and the shorter side of what one pixel covers. */
function pixelSides(matrix: Mat3, [u, v]: Vec3): number[] {
  const around = [[1, 0], [-1, 0], [0, 1], [0, -1]].map(([du, dv]) => flat(applyHomography(matrix, [u + du, v + dv]))); // prettier-ignore
  return spreadsOf(around)
    .slice(1)
    .map((spread) => Math.SQRT2 * spread)
    .reverse();
}

function heightOf(items: readonly TouchedPixel[]): { height: Vec3; findings: Finding[] } {
  const positions = items.map(({ position }) => position);
  const height = fitSlope(
    positions.map(([x, y]) => [x, y]),
    positions.map(([, , z]) => z),
  );
  const worst = Math.max(...positions.map(([x, y, z]) => Math.abs(dot(height, [x, y, 1]) - z)));
  if (worst < FLAT) return { height, findings: [] };
  const message = `The points are not in one plane: their Z is up to ${mm(1000 * worst)} off it. A mapping holds at one height only.`;
  const remedy = "Touch all points at the height of the parts' top face.";
  return { height, findings: [{ code: 'points-not-flat', severity: 'warn', message, remedy }] };
}

const MIRRORED: Finding = {
  code: 'mirrored',
  severity: 'info',
  message:
    'The image is mirrored against a view from above. That is right for a camera that looks up. Otherwise u and v are exchanged, or an axis counts the other way.',
  remedy: 'The mapping allows for it, if your software gives pixels in the same way. Angles change their sign.',
};

export function examinePlane(request: PointRequest, items: readonly TouchedPixel[], hasHeight: boolean): Examined {
  const [pixels, places] = [items.map(({ pixel }) => flat(pixel)), items.map(({ position }) => flat(position))];
  if (areInLine(pixels)) return inLine('the mapping beside that line is undetermined');
  if (areInLine(places)) return refused(UNEQUAL_AXES);
  const { fit, matrix } = fitPlane(items);
  const [usedPixels, usedPlaces] = [pixels, places].map((all) => all.filter((_, k) => fit.used[k]));
  if (areInLine(usedPixels)) return { ...inLine('the mapping beside that line is undetermined'), fit };
  if (!(usualMiss(fit) < CONTRADICTION * Math.hypot(...spreadsOf(usedPlaces)))) {
    const message = `No mapping of a plane fits these points: a typical one is missed by ${mm(1000 * usualMiss(fit))}.`;
    const remedy = 'Check that each pixel stands beside its own position, and that the camera did not move.';
    return { ...refused({ code: 'inconsistent', message, remedy }), fit };
  }
  const [longer, shorter] = pixelSides(matrix, centroid(usedPixels));
  if (longer > MOST_OBLONG * shorter) return refused(UNEQUAL_AXES);
  const { height = null, findings = [] } = hasHeight ? heightOf(items.filter((_, k) => fit.used[k])) : {};
  const bounds = (axis: number): [number, number] => {
    const values = usedPixels.map((pixel) => pixel[axis]);
    return [Math.min(...values), Math.max(...values)];
  };
  const mapping = {
    matrix: [0, 3, 6].map((row) => [...vec3At(matrix, row)]),
    height,
    mmPerPixel: 1000 * Math.sqrt(longer * shorter),
    covered: { u: bounds(0), v: bounds(1) },
  };
  // Image rows count downwards, so the view from above reverses orientation.
  const all = [...findings, ...lonePointFindings(request, pixels), ...(determinant3(matrix) > 0 ? [MIRRORED] : [])];
  return { fit, mapping, answers: withoutCamera(all, figuresOf(fit, request.options, boundsOf(fit))) };
}
