/** Poses that depend on a graph's variables, with Jacobians by the chain rule, as GTSAM's expressions have them. */
import {
  diagonal,
  identity,
  matrixFromMat3,
  multiply,
  multiplyVector,
  setBlock,
  sideBySide,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import { carryTwist, compose, invert, perturb, pose, type Pose } from '@shared/geometry/pose';
import { IDENTITY3, leftJacobian, rotate, rotationFromVector, type Mat3 } from '@shared/geometry/rotation';
import { vec3At, ZERO } from '@shared/geometry/vector';
import type { Manifold, Values } from '@shared/optimize/variable';

export interface PoseWithJacobian {
  readonly pose: Pose;
  /** Six rows, a `perturb` of the pose, across the expression's variables. */
  readonly jacobian: Matrix;
}

export interface PoseExpression {
  readonly variables: readonly Manifold[];
  evaluate(values: Values): PoseWithJacobian;
}

type VectorVariable = Manifold<readonly number[]>;

const [NONE, ITSELF] = [zeros(6, 0), identity(6)];

export const constantPose = (value: Pose): PoseExpression => ({
  variables: [],
  evaluate: () => ({ pose: value, jacobian: NONE }),
});

export const variablePose = (variable: Manifold<Pose>): PoseExpression => ({
  variables: [variable],
  evaluate: (values) => ({ pose: values.get(variable), jacobian: ITSELF }),
});

export const composedPose = (outer: PoseExpression, inner: PoseExpression): PoseExpression => ({
  variables: [...outer.variables, ...inner.variables],
  evaluate(values) {
    const a = outer.evaluate(values);
    const b = inner.evaluate(values);
    const byOuter = carryTwist(IDENTITY3, rotate(a.pose.rotation, b.pose.translation));
    const byInner = carryTwist(a.pose.rotation, ZERO);
    return {
      pose: compose(a.pose, b.pose),
      jacobian: sideBySide(multiply(byOuter, a.jacobian), multiply(byInner, b.jacobian)),
    };
  },
});

export const invertedPose = (inner: PoseExpression): PoseExpression => ({
  variables: inner.variables,
  evaluate(values) {
    const { pose: original, jacobian } = inner.evaluate(values);
    const inverse = invert(original);
    return { pose: inverse, jacobian: multiply(carryTwist(inverse.rotation, inverse.translation, -1), jacobian) };
  },
});

function onRotationRows(turn: Mat3): Matrix {
  const result = identity(6);
  setBlock(result, 3, 3, matrixFromMat3(turn));
  return result;
}

/** The pose, perturbed by `twists` times the variable. `twists` has six rows. */
export const displacedPose = (inner: PoseExpression, variable: VectorVariable, twists: Matrix): PoseExpression => ({
  variables: [...inner.variables, variable],
  evaluate(values) {
    const { pose: original, jacobian } = inner.evaluate(values);
    const change = multiplyVector(twists, values.get(variable));
    const turn = vec3At(change, 3);
    return {
      pose: perturb(original, change),
      jacobian: sideBySide(
        multiply(onRotationRows(rotationFromVector(turn)), jacobian),
        multiply(onRotationRows(leftJacobian(turn)), twists),
      ),
    };
  },
});

/** The pose, with each axis of its translation multiplied by the exponential of `exponents` (three rows) times the variable. */
export const scaledPose = (inner: PoseExpression, variable: VectorVariable, exponents: Matrix): PoseExpression => ({
  variables: [...inner.variables, variable],
  evaluate(values) {
    const { pose: original, jacobian } = inner.evaluate(values);
    const factors = multiplyVector(exponents, values.get(variable)).map(Math.exp);
    const translation = vec3At(original.translation.map((value, axis) => value * factors[axis]));
    const byVariable = zeros(6, variable.size);
    setBlock(byVariable, 0, 0, multiply(diagonal(translation), exponents));
    return {
      pose: pose(original.rotation, translation),
      jacobian: sideBySide(multiply(diagonal([...factors, 1, 1, 1]), jacobian), byVariable),
    };
  },
});
