import { describe, expect, it } from 'vitest';
import { calibratePoints } from '@shared/calibrate-points';
import type { PlanePoints, PointSet, SeenPoints } from '@shared/calibration/points/point-set';
import type { Calibration } from '@shared/calibration/result';
import { mappedPixelFactor, pivotFactor, seenPointFactor } from '@shared/factors/touched';
import { fisherQuantile } from '@shared/geometry/fisher';
import { applyHomography } from '@shared/geometry/homography';
import { pose, poseFromRows, poseGap, type Pose } from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import { rotate, rotationZ, type Mat3 } from '@shared/geometry/rotation';
import { add, distance, scale, subtract, type Vec3 } from '@shared/geometry/vector';
import { numericJacobian } from '@shared/optimize/least-squares';
import { INITIAL_VALUES, poseVariable, retracted, sizeOf, vectorVariable } from '@shared/optimize/variable';
import { OTHER_SETUP, SETUPS } from '@shared/robot/setup';
import { distanceFromTruth } from '@test/support/few-axes';
import { expectClose } from '@test/support/geometry';
import { ballCell, planeCell, tipCell, touchedCell } from '@test/support/point-cells';

const CHI_SQUARED_6_AT_999 = 22.46;
const fixed = (points: PointSet, options = {}) => calibratePoints(points, 'eye-to-hand', options);
const cause = ({ verdict, findings }: Calibration) => `${verdict} ${findings[0]?.code}`;
const offByMm = ({ transform }: Calibration, truth: Pose) =>
  1000 * poseGap(poseFromRows(transform.matrix!), truth).metres;
const seenAs = (points: SeenPoints, change: (seen: Vec3, k: number) => Vec3) => ({
  ...points,
  inCamera: points.inCamera.map(change),
});
const movedTo = <Set extends PointSet>(points: Set, change: (position: Vec3, k: number) => Vec3): Set => ({
  ...points,
  baseFromFlange: points.baseFromFlange.map(({ rotation, translation }, k) => pose(rotation, change(translation, k))),
});

it("gives the tables' quantiles of F", () => {
  const quantiles = [[0.95, 3, 6], [0.95, 6, 30], [0.999, 2, 8], [0.95, 2, 1000]]; // prettier-ignore
  expectClose(
    quantiles.map(([p, k, degrees]) => fisherQuantile(p, k, degrees) / k),
    [4.757, 2.421, 18.494, 3.005],
    0.002,
  );
});

it('has the Jacobians of finite differences', () => {
  const random = new Random(1);
  const [reported, seen] = [pose<'base', 'flange'>(random.rotation(), random.normal3()), random.normal3()];
  const [point, spot] = [0, 1].map(() => vectorVariable<Vec3>(3, random.normal3()));
  const camera = poseVariable<'parent', 'camera'>(pose(random.rotation(), random.normal3()));
  for (const factor of [
    ...SETUPS.map((setup) =>
      seenPointFactor({ camera, point, stretch: vectorVariable(1, [0.02]) }, setup, reported, seen),
    ),
    pivotFactor(point, spot, reported),
    mappedPixelFactor(vectorVariable(8, [1, 0.2, 0.3, -0.1, 0.9, 0.4, 0.1, -0.2]), [0.7, -0.4], [1, 2]),
  ]) {
    const residual = (change: Float64Array) =>
      factor.linearise(retracted(INITIAL_VALUES, factor.variables, change))!.residual;
    const numeric = numericJacobian(residual, new Float64Array(sizeOf(factor.variables)));
    expectClose(factor.linearise(INITIAL_VALUES)!.jacobian.data, numeric.data, 1e-7);
  }
});

describe('touched points', () => {
  const { points, parentFromCamera } = touchedCell(1, { stretch: 1e-9 });

  it('place the camera, and name a mistyped point', () => {
    const result = fixed(seenAs(points, (seen, k) => (k === 4 ? add(seen, [0.02, 0, 0]) : seen)));
    expect(result.views.rejected).toEqual([4]);
    expect(result.findings.find(({ code }) => code === 'outlier-view')!.message).toMatch(
      /^Point 5 disagreed .* by (19|20|21)\./,
    );
    expect(offByMm(result, parentFromCamera)).toBeLessThan(4);
    expect(distanceFromTruth(result, parentFromCamera)).toBeLessThan(CHI_SQUARED_6_AT_999);
  });

  it.for([
    ['mirrored', seenAs(points, ([x, y, z]) => [x, -y, z])],
    ['pose-units', seenAs(points, (seen) => scale(seen, 1000))],
    ['pose-units', movedTo(points, (position) => scale(position, 1 / 25.4))],
    ['pose-format', seenAs(points, ([x, y, z]) => [x, -y, -z])],
    ['inconsistent', { ...points, inCamera: new Random(2).shuffled(points.inCamera) }],
    ['points-in-line', touchedCell(2, { halves: [0.15, 0, 0] }).points],
    ['points-in-line', touchedCell(2, { halves: [0.02, 0, 0] }).points],
    ['too-few-views', touchedCell(2, { count: 3 }).points],
  ] as const)('are refused as %s', ([code, spoilt]) => expect(cause(fixed(spoilt))).toBe(`fail ${code}`));

  it('in one plane cannot show a mirror, so a camera under the table is doubted', () => {
    const flat = touchedCell(3, { halves: [0.15, 0.15, 0] }).points;
    const severity = (set: PointSet) => fixed(set).findings.find(({ code }) => code === 'mirrored')?.severity;
    expect([flat, seenAs(flat, ([x, y, z]) => [-x, y, z]), points].map(severity)).toEqual(['info', 'warn', undefined]);
  });

  it('measure a camera that reads long, and give its true place for true distances', () => {
    const cell = touchedCell(4, { stretch: 0.02 });
    const [asRead, refined] = [fixed(cell.points), fixed(cell.points, { use: 'refined' })];
    expect(asRead.findings.find(({ code }) => code === 'depth-bias')!.message).toMatch(/(1\.[89]|2\.[012])% too long/);
    expect(offByMm(refined, cell.parentFromCamera)).toBeLessThan(offByMm(asRead, cell.parentFromCamera) / 3);
    expect(distanceFromTruth(asRead, cell.parentFromCamera)).toBeLessThan(CHI_SQUARED_6_AT_999);
  });

  it('are not taken for a camera on the wrist', () => {
    expect(() => calibratePoints(points, 'eye-in-hand')).toThrow('fixed camera');
  });
});

describe.for(SETUPS)('a ball, %s', (setup) => {
  const { points, parentFromCamera } = ballCell(1, setup);

  it('places the camera despite a stray point', () => {
    const result = calibratePoints(
      seenAs(points, (seen, k) => (k === 2 ? add(seen, [0, 0.05, 0]) : seen)),
      setup,
    );
    expect(result.views.rejected).toEqual([2]);
    expect(distanceFromTruth(result, parentFromCamera)).toBeLessThan(CHI_SQUARED_6_AT_999);
    expect(offByMm(result, parentFromCamera)).toBeLessThan(6);
  });

  it('shows the wrong setup', () =>
    expect(cause(calibratePoints(points, OTHER_SETUP[setup]))).toBe('fail wrong-setup'));

  it("needs a SCARA's offset along Z", () => {
    const scara = ballCell(2, setup, { isScara: true });
    const asked = calibratePoints(scara.points, setup);
    expect([cause(asked), asked.findings[0].remedy]).toEqual(['fail single-axis', expect.not.stringMatching(/tilt/)]);
    const result = calibratePoints(scara.points, setup, { axisOffset: scara.parentFromCamera.translation[2] });
    expect(offByMm(result, scara.parentFromCamera)).toBeLessThan(4);
  });
});

describe('nine points', () => {
  const { points, another } = planeCell(1, 0.25);

  it('map a new pixel of a tilted camera, and name a mistyped point', () => {
    const { mapping, views, residuals } = fixed(
      movedTo(points, (position, k) => (k === 7 ? add(position, [0.02, 0, 0]) : position)),
    );
    expectClose(
      applyHomography(mapping!.matrix.flat() as unknown as Mat3, another.pixel),
      another.place.slice(0, 2),
      6e-4,
    );
    expect(views.rejected).toEqual([7]);
    expect(residuals[7].heldOutMm).toBeCloseTo(20, -0.5);
    expect(mapping!.height![2] + mapping!.height![0] * 0.5).toBeCloseTo(0.1, 3);
  });

  it.for<[string, PlanePoints]>([
    ['pass undefined', points],
    ['pass mirrored', { ...points, pixels: points.pixels.map(([u, v]) => [v, u]) }],
    ['warn points-not-flat', movedTo(points, (position, k) => add(position, [0, 0, k === 4 ? 0.01 : 0]))],
    ['fail pose-units', movedTo(points, ([x, y, z]) => [x, y / 10, z])],
    ['fail points-in-line', { ...points, pixels: points.pixels.map((_, k) => [40 * k, 100 + 10 * k]) }],
    ['fail inconsistent', { ...points, pixels: new Random(3).shuffled(points.pixels) }],
  ])('give %s', ([expected, set]) => expect(cause(fixed(set))).toBe(expected));
});

describe("a pointer's tip", () => {
  it('comes from four poses, and from eight with one that missed the spot', () => {
    const [four, eight] = [tipCell(1), tipCell(2, 8)];
    expect(distance(fixed(four.points).tip!.position, four.tip)).toBeLessThan(0.001);
    const result = fixed(movedTo(eight.points, (position, k) => (k === 3 ? add(position, [0, 0, 0.008]) : position)));
    expect(result.views.rejected).toEqual([3]);
    expect(distance(result.tip!.position, eight.tip)).toBeLessThan(0.001);
  });

  it('is refused where no point stood still, or the tool turned about one axis', () => {
    expect(cause(fixed(movedTo(tipCell(1).points, (position, k) => add(position, [0.05 * k * k, 0, 0]))))).toBe(
      'fail inconsistent',
    );
    const tip: Vec3 = [0.03, 0.01, -0.08];
    const baseFromFlange = [0, 1, 2, 3].map((k) =>
      pose<'base', 'flange'>(rotationZ(k), subtract([0.4, 0, 0], rotate(rotationZ(k), tip))),
    );
    expect(cause(fixed({ kind: 'tip', baseFromFlange }))).toBe('fail single-axis');
    expectClose(fixed({ kind: 'tip', baseFromFlange }, { axisOffset: -0.08 }).tip!.position, tip, 1e-6);
  });
});
