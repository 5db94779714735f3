/** The measurements of a calibration from points. Each residual is in metres, and has a scatter of unknown size. */
import {
  block,
  identity,
  matrixFromMat3,
  matrixFromRows,
  propagate,
  scaleMatrix,
  sideBySide,
  symmetricProduct,
  type Matrix,
} from '@shared/geometry/matrix';
import { transformPoint, type Pose } from '@shared/geometry/pose';
import { norm, scale, subtract, type Vec2, type Vec3 } from '@shared/geometry/vector';
import type { Factor } from '@shared/optimize/graph';
import { SQUARED_LOSS } from '@shared/optimize/losses';
import type { Variable } from '@shared/optimize/variable';
import type { FlangePose } from '@shared/robot/arm';
import type { Setup } from '@shared/robot/setup';
import { sightingsFrom } from './point';

const column = (values: readonly number[]): Matrix => matrixFromRows(values.map((value) => [value]));

export interface SeenPointVariables {
  readonly camera: Variable<Pose<'parent', 'camera'>>;
  /** In the anchor frame. */
  readonly point: Variable<Vec3>;
  /** The camera reads a length l as (1 + stretch) l. */
  readonly stretch: Variable<readonly number[]>;
}

/** A 3D camera's reading of a point. Its noise is larger along the line of sight, and a turn of the flange moves it too. */
export function seenPointFactor(of: SeenPointVariables, setup: Setup, baseFromFlange: FlangePose, seen: Vec3): Factor {
  const sight = column(scale(seen, 1 / (norm(seen) || 1)));
  return {
    variables: [of.camera, of.point, of.stretch],
    loss: SQUARED_LOSS,
    linearise(values) {
      const place = sightingsFrom(setup, baseFromFlange, values.get(of.camera));
      const { inCamera, byCamera, byPoint, byRobot } = place(values.get(of.point));
      const gain = 1 + values.get(of.stretch)[0];
      return {
        residual: subtract(scale(inCamera, gain), seen),
        jacobian: sideBySide(scaleMatrix(sideBySide(byCamera, byPoint), gain), column(inCamera)),
        noise: {
          scatter: identity(3),
          range: symmetricProduct(sight, sight),
          turn: propagate(block(byRobot, 0, 3, 3), identity(3)),
        },
      };
    },
  };
}

/** The tip, given in the flange's frame, stands on a spot of the base's frame. */
export const pivotFactor = (tip: Variable<Vec3>, spot: Variable<Vec3>, baseFromFlange: FlangePose): Factor => ({
  variables: [tip, spot],
  loss: SQUARED_LOSS,
  linearise: (values) => ({
    residual: subtract(transformPoint(baseFromFlange, values.get(tip)), values.get(spot)),
    jacobian: sideBySide(matrixFromMat3(baseFromFlange.rotation), scaleMatrix(identity(3), -1)),
    noise: { scatter: identity(3) },
  }),
});

/** A homography takes the pixel to the position. The variable holds its entries by rows, and the ninth is 1. */
export const mappedPixelFactor = (mapping: Variable<readonly number[]>, [u, v]: Vec2, position: Vec2): Factor => ({
  variables: [mapping],
  loss: SQUARED_LOSS,
  linearise(values) {
    const h = values.get(mapping);
    const w = h[6] * u + h[7] * v + 1;
    const [x, y] = [0, 3].map((row) => (h[row] * u + h[row + 1] * v + h[row + 2]) / w);
    const rows = [
      [u, v, 1, 0, 0, 0, -x * u, -x * v],
      [0, 0, 0, u, v, 1, -y * u, -y * v],
    ];
    return {
      residual: [x - position[0], y - position[1]],
      jacobian: scaleMatrix(matrixFromRows(rows), 1 / w),
      noise: { scatter: identity(2) },
    };
  },
});
