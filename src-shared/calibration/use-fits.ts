/**
 * From an estimator's values to the transform and the errors of each use. The fit of the arm's flaws stands for the
 * truth, so an error is what that fit leaves uncertain, together with how far it lies from the estimator's values.
 */
import {
  addMatrices,
  block,
  matrixFromRows,
  rowsFromMatrix,
  symmetricProduct,
  type Matrix,
} from '@shared/geometry/matrix';
import { median } from '@shared/geometry/statistics';
import type { Vec3 } from '@shared/geometry/vector';
import { covarianceAmong } from '@shared/optimize/optimise';
import { cachedByValues, sizeOf, type Manifold, type Values } from '@shared/optimize/variable';
import type { Estimate } from './estimate';
import type { ArmFit } from './graph/arm';
import { CAMERA, type HandEyeFit } from './graph/hand-eye';
import { kinematicsOf, type Kinematics } from './kinematics';
import { locatingError, suitedTransform } from './locating';
import { settledErrors, settleOffsets, type Motion } from './observability';
import { armError, pickError, sitesOf, USUAL_TOOL, type PickError, pickingOf, type Errors } from './picking';
import { USES, type SolveOptions, type Use } from './problem';
import { afterTouch } from './touch';
import type { Software, Softwares } from './uses';

/** All lengths are in metres. */
export interface UseFit extends Pick<Estimate, 'parentFromCamera' | 'covariance'>, Omit<Software, 'ways'> {
  readonly use: Use;
  /** The bound on where the camera places a point, and the median bias in that. */
  readonly error95: number;
  readonly bias: number;
  /** Absent if the arm's flaws could not be fitted. */
  readonly pick?: PickError;
}

export interface EstimateWithUses extends Estimate {
  /** Of the camera's pose, from noise alone, as if the arm had no flaws. More views shrink it. */
  readonly noiseCovariance: number[][];
  readonly uses: readonly UseFit[];
  /** What the tool would miss by if the camera were exact. */
  readonly armError95?: number;
  /** Where that was asked for, and the joint positions are known. Its uses go with the corrected arm. */
  readonly kinematics?: Kinematics & { readonly uses: readonly UseFit[] };
}

export interface Estimation {
  readonly estimate: Estimate;
  /** The estimator's values of the camera's pose and of its `optics`. */
  readonly values: Values;
  readonly optics: readonly Manifold[];
  readonly plain: HandEyeFit;
  readonly armFit?: ArmFit;
  /** The tool's tip, in the flange frame, where it was recorded. */
  readonly tool?: Vec3;
  softwaresAt(values: Values): Softwares;
}

/** The truth less the assumed values: of the camera's pose, the optics, and the arm's flaws if they were fitted. */
function errorsOf({ optics, plain, armFit }: Estimation, assumed: Values): Errors {
  const truth = armFit ?? plain;
  const variables: Manifold[] = [CAMERA, ...optics, ...(armFit ? [armFit.flaws.variable] : [])];
  const mean = variables.flatMap((variable) =>
    Array.from(variable.local(truth.values.get(variable), assumed.get(variable))),
  );
  return { mean, covariance: covarianceAmong(truth, variables) };
}

/** Of the first `size` unknowns. */
function meanSquare({ mean, covariance }: Errors, size: number): Matrix {
  const column = matrixFromRows(mean.slice(0, size).map((value) => [value]));
  return addMatrices(block(covariance, 0, 0, size), symmetricProduct(column, column));
}

export function withUses(
  estimation: Estimation,
  ofViews: Motion,
  { axisOffset, touch, kinematics: wanted }: SolveOptions,
): EstimateWithUses {
  const motion = afterTouch(ofViews, touch);
  const { estimate, optics, plain, armFit, tool = USUAL_TOOL } = estimation;
  const settle = (each: Estimate): Estimate => settleOffsets(each, motion, axisOffset);
  const errorsAt = cachedByValues((values) => settledErrors(errorsOf(estimation, values), motion, axisOffset));
  const softwares = estimation.softwaresAt(estimation.values);
  const sites =
    armFit &&
    sitesOf(
      armFit,
      softwares.refined.ways[0].map(({ index }) => index),
      tool,
    );

  const pickingAt = cachedByValues((values) => sites && pickingOf(errorsAt(values), sites));

  function usesAt(values: Values, all: Softwares, slack = 0): UseFit[] {
    const [errors, picking] = [errorsAt(values), pickingAt(values)];
    const jointCovariance = meanSquare(errors, 6 + sizeOf(optics));
    const covariance = rowsFromMatrix(block(jointCovariance, 0, 0, 6));
    const { parentFromCamera } = settle({ parentFromCamera: values.get(CAMERA), covariance, landmarks: [] });
    return USES.flatMap((use) => {
      if (!all[use]) return [];
      const { ways, ...software } = all[use];
      const suited = software.isFitted
        ? { parentFromCamera, covariance }
        : suitedTransform(parentFromCamera, ways[0], jointCovariance);
      if (!suited) return [];
      const located = ways.map((way) => locatingError(parentFromCamera, suited.parentFromCamera, way, jointCovariance));
      const picks = picking
        ? ways.map((way) => pickError(parentFromCamera, suited.parentFromCamera, way, picking, slack))
        : [];
      return {
        use,
        ...software,
        ...suited,
        error95: Math.max(...located.map(({ error95 }) => error95 || 0)),
        bias: median(located[0].biases.filter(Number.isFinite)) || 0,
        pick: picks.filter(({ error95 }) => error95 >= 0).sort((a, b) => b.error95 - a.error95)[0],
      };
    });
  }

  const errors = errorsAt(estimation.values);
  const settled = settle(estimate);
  const kinematics =
    wanted && sites && armFit.arm.joints !== 'stand-in' ? kinematicsOf(armFit, plain, sites) : undefined;
  return {
    ...settled,
    covariance: rowsFromMatrix(meanSquare(errors, 6)),
    noiseCovariance: settled.covariance,
    uses: usesAt(estimation.values, softwares),
    armError95: sites && armError(pickingAt(estimation.values)!),
    kinematics: kinematics && {
      ...kinematics,
      uses: kinematics.improves
        ? usesAt(armFit!.values, estimation.softwaresAt(armFit!.values), kinematics.rigidError)
        : [],
    },
  };
}
