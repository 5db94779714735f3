/** A pointer's tip t, from poses in which it stood on one spot c:   R t + p = c. */
import type { Motion } from '@shared/calibration/observability';
import { pivotFactor } from '@shared/factors/touched';
import { matrixFromRows } from '@shared/geometry/matrix';
import { transformPoint, type Pose } from '@shared/geometry/pose';
import { distance, vec3At, ZERO, type Vec3 } from '@shared/geometry/vector';
import { range } from '@shared/lists';
import { solveLinearLeastSquares } from '@shared/optimize/least-squares';
import { Assignment, vectorVariable } from '@shared/optimize/variable';
import type { FlangePose } from '@shared/robot/arm';
import { consensusOf, fitPoints, measuredOffset, SCATTER, type ClosedForm, type PointFit } from './fit';

export const [TIP, SPOT] = [vectorVariable<Vec3>(3, ZERO), vectorVariable<Vec3>(3, ZERO)];

/** Keeps at zero what the equations leave open. */
const RIDGE = 1e-5;

export function solveWithRidge(rows: readonly number[][], right: readonly number[]): ArrayLike<number> {
  const columns = range(0, rows[0].length);
  const [ridge, zero] = [columns.map((k) => columns.map((j) => (j === k ? RIDGE : 0))), columns.map(() => 0)];
  return solveLinearLeastSquares(matrixFromRows([...rows, ...ridge]), [...right, ...zero]) ?? zero;
}

/** The three rows of (R, −I). */
export const pivotRows = ({ rotation }: Pose): number[][] =>
  range(0, 3).map((row) => [...vec3At(rotation, 3 * row), ...range(0, 3).map((k) => -Number(k === row))]);

export const PIVOT: ClosedForm<Pose, { tip: Vec3; spot: Vec3 }> = {
  sampleSize: 3,
  fit(poses) {
    const right = poses.flatMap(({ translation }) => translation.map((value) => -value));
    const solved = solveWithRidge(poses.flatMap(pivotRows), right);
    return { tip: vec3At(solved), spot: vec3At(solved, 3) };
  },
  missOf: ({ tip, spot }, each) => distance(transformPoint(each, tip), spot),
};

/** `axisOffset` is the tip's, along the one direction that the motion leaves open. */
export function fitTip(poses: readonly FlangePose[], { open }: Motion, axisOffset = 0): PointFit {
  const { model, trusted } = consensusOf<Pose, ReturnType<typeof PIVOT.fit>>(poses, PIVOT);
  const graph = {
    factors: poses.map((each) => pivotFactor(TIP, SPOT, each)),
    hessianFactors: open.map((direction) => measuredOffset(TIP, (tip) => tip, direction, axisOffset)),
    sources: { scatter: SCATTER },
  };
  const values = new Assignment([
    [TIP, model.tip],
    [SPOT, model.spot],
  ]);
  return fitPoints(graph, values, trusted);
}
