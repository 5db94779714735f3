/**
 * Where a target's points really are, in its own frame.
 * A printed board is scaled, stretched, sheared and bent. With (x, y) from its centre, in units of its radius R:
 *   p = centre + R (1 + s) ((1 + a) x + h y,  (1 − a) y + h x,  w₁ x² + w₂ x y + w₃ y²)
 * where each bending term has its mean removed. The images cannot tell s from every distance growing by s, and with s
 * linear that valley is straight, so a few steps reach its end. Loose markers are squares with a pose each; points are free.
 */
import type { Pose } from '@shared/geometry/pose';
import { rotate } from '@shared/geometry/rotation';
import { mean, rms } from '@shared/geometry/statistics';
import { add, centroid, cross, distance, scale, subtract, type Vec3 } from '@shared/geometry/vector';
import { known, range } from '@shared/lists';
import type { Prior } from '@shared/optimize/graph';
import { INITIAL_VALUES, poseVariable, vectorVariable, type Manifold, type Values } from '@shared/optimize/variable';
import { markerCorners, markerOfPoint } from '@shared/targets/target';

export interface PlacedPoint {
  readonly position: Vec3;
  /** Its columns, across the point's variables. */
  readonly jacobian: readonly Vec3[];
}

export interface Shape {
  readonly ids: readonly number[];
  /** Whether the target's frame is tied to its points. If not, that frame is held still and the points move. */
  readonly rigid: boolean;
  /** Its first number is true over stated size, less one. Absent where no size is stated. */
  readonly print?: Manifold<readonly number[]>;
  readonly priors: readonly Prior[];
  /** Points that share their variables get the same list. */
  variablesOf(id: number): readonly Manifold[];
  place(id: number, values: Values): PlacedPoint;
}

/** Made to measure, from an office printer, or fitted to the page. */
// prettier-ignore
const SCALE_PRIOR = { deviations: [0.01], widths: [[0.01, 0.4], [0.5, 0.4], [4, 0.18], [20, 0.02]] } as const;
/** Machined, ordinary, or poor. */
// prettier-ignore
const FLAW_WIDTHS = [[0.01, 0.4], [1, 0.5], [5, 0.1]] as const;

export function boardShape(points: ReadonlyMap<number, Vec3>): Shape {
  const centre = centroid([...points.values()]);
  const radius = rms([...points.values()].map((point) => distance(point, centre)));
  const unit = (point: Vec3): Vec3 => scale(subtract(point, centre), 1 / radius);
  const bends = ([x, y]: Vec3): number[] => [x * x, x * y, y * y];
  const allBends = [...points.values()].map((point) => bends(unit(point)));
  const meanBends = allBends[0].map((_, k) => mean(allBends.map((terms) => terms[k])));
  const fromCentre = new Map(
    [...points].map(([id, point], i) => [
      id,
      [...subtract(point, centre), ...allBends[i].map((term, k) => radius * (term - meanBends[k]))],
    ]),
  );
  const print = vectorVariable(3 + meanBends.length);
  const variables = [print];
  return {
    ids: [...points.keys()],
    rigid: true,
    print,
    priors: [
      { variable: print, ...SCALE_PRIOR },
      { variable: print, offset: 1, deviations: [0.001, 0.0005], widths: FLAW_WIDTHS },
      { variable: print, offset: 3, deviations: meanBends.map(() => 0.002), widths: FLAW_WIDTHS },
    ],
    variablesOf: () => variables,
    place(id, values) {
      const terms = values.get(print);
      const size = 1 + terms[0];
      const { 0: x, 1: y, 2: z, 3: xx, 4: xy, 5: yy } = known(fromCentre, id);
      const shaped: Vec3 = [
        x + terms[1] * x + terms[2] * y,
        y - terms[1] * y + terms[2] * x,
        z + terms[3] * xx + terms[4] * xy + terms[5] * yy,
      ];
      return {
        position: add(centre, scale(shaped, size)),
        jacobian: [
          shaped,
          [size * x, -size * y, 0],
          [size * y, size * x, 0],
          [0, 0, size * xx],
          [0, 0, size * xy],
          [0, 0, size * yy],
        ],
      };
    },
  };
}

export interface PlacedMarker {
  readonly targetFromMarker: Pose;
  readonly size: number;
}

const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Markers of a stated size share one print scale. Otherwise each has a size of its own. */
export function markerShape(markers: ReadonlyMap<number, PlacedMarker>, sizeStated: boolean): Shape {
  const print = sizeStated ? vectorVariable(1) : undefined;
  const entries = new Map(
    [...markers].map(([id, { targetFromMarker, size }]) => {
      const variables = [print ?? vectorVariable(1), poseVariable(targetFromMarker)] as const;
      return [id, { size, variables }];
    }),
  );
  return {
    ids: [...markers.keys()].flatMap((id) => range(4 * id, 4)),
    rigid: false,
    print,
    priors: print ? [{ variable: print, ...SCALE_PRIOR }] : [],
    variablesOf: (id) => known(entries, markerOfPoint(id)).variables,
    place(id, values) {
      const { size, variables } = known(entries, markerOfPoint(id));
      const { rotation, translation } = values.get(variables[1]);
      const stated = rotate(rotation, markerCorners(size)[id % 4]);
      const lever = scale(stated, 1 + values.get(variables[0])[0]);
      return {
        position: add(translation, lever),
        jacobian: [stated, ...AXES, ...AXES.map((axis) => cross(axis, lever))],
      };
    },
  };
}

export function pointShape(points: ReadonlyMap<number, Vec3>): Shape {
  const variables = new Map([...points].map(([id, point]) => [id, [vectorVariable<Vec3>(3, point)]]));
  return {
    ids: [...points.keys()],
    rigid: false,
    priors: [],
    variablesOf: (id) => known(variables, id),
    place: (id, values) => ({ position: values.get(known(variables, id)[0]), jacobian: AXES }),
  };
}

/** Where the points are before the fit. */
export const statedPoints = (shape: Shape): Map<number, Vec3> =>
  new Map(shape.ids.map((id) => [id, shape.place(id, INITIAL_VALUES).position]));

/** True size over stated size. */
export const targetScaleAt = ({ print }: Shape, values: Values): number => (print ? 1 + values.get(print)[0] : 1);
