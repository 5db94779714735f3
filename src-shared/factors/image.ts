/**
 * The reprojection factor and the depth factor of each image: what it says of its own pose, the lens, the depth error
 * and the target's shape. Rows are summed by the image's pose, and carried to that pose's variables once, at the end.
 */
import { NEAREST_VISIBLE, predictPixel, project, type Intrinsics } from '@shared/camera/intrinsics';
import {
  identity,
  mirror,
  multiplyVector,
  propagate,
  setBlock,
  transpose,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import { transformPoint, type Pose } from '@shared/geometry/pose';
import { type Vec3 } from '@shared/geometry/vector';
import { known, range } from '@shared/lists';
import type { HessianFactor, NoiseEstimator } from '@shared/optimize/graph';
import { addRows, emptyEquations, type NormalEquations } from '@shared/optimize/normal-equations';
import { cachedByValues, sizeOf, type Manifold, type Values } from '@shared/optimize/variable';
import type { ImagePoint } from '@shared/targets/detection';
import { predictDepth, type DepthError } from './depth';
import {
  depthCost,
  depthWeights,
  estimateImageNoise,
  imagePatches,
  pixelCost,
  pixelWeights,
  type ImageNoise,
  type ImageResiduals,
} from './image-noise';
import type { PoseExpression } from './pose-expression';
import { lensJacobian, pixelWhitener } from './projection';
import type { PlacedPoint, Shape } from './target-shape';

/** One camera, and what it looks at. */
export interface CameraVariables {
  readonly lens: Manifold<Intrinsics>;
  readonly depth: Manifold<DepthError>;
  readonly shape: Shape;
}

export interface PosedImage {
  readonly points: readonly ImagePoint[];
  readonly cameraFromTarget: PoseExpression;
}

export interface ImageFactor extends HessianFactor {
  readonly variables: readonly Manifold[];
}

const POSE_SIZE = 6;
/** Stands for the residual, in pixels, of a point behind the camera. */
const OUT_OF_SIGHT = 1e4;
/** A level of noise that changes by less than this fraction has settled. */
const SETTLED = 0.1;

/** Fills the derivatives of the row at `at` by the image's pose and the target's shape, from those (x, y, z) by the point. */
function chainThroughPoint(
  rows: Float64Array,
  at: number,
  shapeAt: number,
  x: number,
  y: number,
  z: number,
  inCamera: Vec3,
  { rotation: r, translation: t }: Pose,
  { jacobian }: PlacedPoint,
): void {
  const leverX = inCamera[0] - t[0];
  const leverY = inCamera[1] - t[1];
  const leverZ = inCamera[2] - t[2];
  rows[at] = x;
  rows[at + 1] = y;
  rows[at + 2] = z;
  rows[at + 3] = leverY * z - leverZ * y;
  rows[at + 4] = leverZ * x - leverX * z;
  rows[at + 5] = leverX * y - leverY * x;
  const alongX = x * r[0] + y * r[3] + z * r[6];
  const alongY = x * r[1] + y * r[4] + z * r[7];
  const alongZ = x * r[2] + y * r[5] + z * r[8];
  for (let k = 0; k < jacobian.length; k++) {
    const column = jacobian[k];
    rows[at + shapeAt + k] = alongX * column[0] + alongY * column[1] + alongZ * column[2];
  }
}

let room = new Float64Array(0);

/** Room for the weighted rows of one group of points, and their residuals. It is valid until the next call. */
function roomFor(rows: number, cols: number): { jacobian: Matrix; residual: Float64Array } {
  if (room.length < rows * (cols + 1)) room = new Float64Array(rows * (cols + 1));
  room.fill(0, 0, rows * (cols + 1));
  return { jacobian: { rows, cols, data: room }, residual: room.subarray(rows * cols) };
}

function carriedToVariables(equations: NormalEquations, poseJacobian: Matrix): NormalEquations {
  mirror(equations.hessian);
  const rest = equations.gradient.length - POSE_SIZE;
  const isPlain =
    poseJacobian.cols === POSE_SIZE && poseJacobian.data.every((value, k) => value === Number(k % 7 === 0));
  if (isPlain) return equations;
  const chain = zeros(poseJacobian.cols + rest, POSE_SIZE + rest);
  setBlock(chain, 0, 0, transpose(poseJacobian));
  setBlock(chain, poseJacobian.cols, POSE_SIZE, identity(rest));
  return { hessian: propagate(chain, equations.hessian), gradient: multiplyVector(chain, equations.gradient) };
}

/** Points that share their variables. Their columns are the pose's, the optics', and their own. */
interface PointGroup {
  readonly columns: Int32Array;
  readonly members: number[];
}

function groupsOf(
  points: readonly ImagePoint[],
  shape: Shape,
  optics: Manifold,
): { variables: Manifold[]; groups: PointGroup[] } {
  const lists = new Map<readonly Manifold[], number[]>();
  points.forEach(({ id }, i) => {
    const list = shape.variablesOf(id);
    if (!lists.has(list)) lists.set(list, []);
    lists.get(list)!.push(i);
  });
  const variables = [...new Set([...lists.keys()].flat())];
  const starts = new Map<Manifold, number>();
  variables.reduce((at, variable) => (starts.set(variable, at), at + variable.size), POSE_SIZE + optics.size);
  const columnsOf = (list: readonly Manifold[]): Int32Array =>
    Int32Array.of(...range(0, POSE_SIZE + optics.size), ...list.flatMap((each) => range(starts.get(each)!, each.size)));
  return {
    variables: [optics, ...variables],
    groups: [...lists].map(([list, members]) => ({ columns: columnsOf(list), members })),
  };
}

/** One camera's images. They share their levels of noise, which are estimated as the graph is solved. */
export class ImageSet implements NoiseEstimator {
  readonly reprojections: readonly ImageFactor[];
  /** Undefined for an image without depth readings. */
  readonly depths: readonly (ImageFactor | undefined)[];
  readonly placedAt: (values: Values) => ReadonlyMap<number, PlacedPoint>;
  readonly residualsAt: (values: Values) => readonly ImageResiduals[];
  /** Set by the first `update`. */
  noise!: ImageNoise;
  private readonly whiteners: readonly (readonly Vec3[])[];
  private readonly patches: readonly number[][][];
  private leverages: readonly number[];

  constructor(
    readonly camera: CameraVariables,
    readonly images: readonly PosedImage[],
  ) {
    const { shape } = camera;
    this.whiteners = images.map(({ points }) => points.map(pixelWhitener));
    this.patches = images.map(({ points }) => imagePatches(points));
    this.leverages = images.map(() => POSE_SIZE);
    this.placedAt = cachedByValues((values) => new Map(shape.ids.map((id) => [id, shape.place(id, values)])));
    this.residualsAt = cachedByValues((values) => images.map((_, view) => this.residualsOf(view, values)));
    this.reprojections = images.map((_, view) => this.reprojectionFactor(view));
    this.depths = images.map(({ points }, view) =>
      points.some(({ depth }) => depth) ? this.depthFactor(view) : undefined,
    );
  }

  get factors(): ImageFactor[] {
    return [...this.reprojections, ...this.depths.filter((factor) => factor !== undefined)];
  }

  get hasDepth(): boolean {
    return this.depths.some(Boolean);
  }

  update(values: Values, leverageOf?: (factor: HessianFactor) => number): boolean {
    if (leverageOf) this.leverages = this.reprojections.map(leverageOf);
    const levels = ({ common, correlation, depth }: ImageNoise): number[] => [common * correlation, depth];
    const before = this.noise ? levels(this.noise) : [];
    this.noise = estimateImageNoise(
      this.residualsAt(values).map((residuals, view) => ({
        residuals,
        patches: this.patches[view],
        leverage: this.leverages[view],
      })),
    );
    return levels(this.noise).every((level, k) => Math.abs(Math.log(level / before[k])) < SETTLED);
  }

  /** In the camera frame. */
  pointsSeen(view: number, values: Values): Vec3[] {
    const { points, cameraFromTarget } = this.images[view];
    const { pose } = cameraFromTarget.evaluate(values);
    const placed = this.placedAt(values);
    return points.map(({ id }) => transformPoint(pose, known(placed, id).position));
  }

  private residualsOf(view: number, values: Values): ImageResiduals {
    const { points } = this.images[view];
    const whiteners = this.whiteners[view];
    const seen = this.pointsSeen(view, values);
    const intrinsics = values.get(this.camera.lens);
    const depthError = values.get(this.camera.depth);
    const pixels = new Float64Array(2 * points.length);
    const depths = new Float64Array(points.length);
    const distances = new Float64Array(points.length);
    for (let i = 0; i < points.length; i++) {
      const { u, v, depth } = points[i];
      const pixel = project(intrinsics, seen[i]);
      const du = seen[i][2] > NEAREST_VISIBLE ? pixel[0] - u : OUT_OF_SIGHT;
      const dv = seen[i][2] > NEAREST_VISIBLE ? pixel[1] - v : OUT_OF_SIGHT;
      pixels[2 * i] = whiteners[i][0] * du;
      pixels[2 * i + 1] = whiteners[i][1] * du + whiteners[i][2] * dv;
      distances[i] = Math.sqrt(du * du + dv * dv);
      depths[i] = depth ? (predictDepth(depthError, seen[i][2]) - depth.z) / Math.sqrt(depth.variance) : NaN;
    }
    return { pixels, depths, distances };
  }

  private reprojectionFactor(view: number): ImageFactor {
    const { points, cameraFromTarget } = this.images[view];
    const whiteners = this.whiteners[view];
    const { lens, shape } = this.camera;
    const { variables, groups } = groupsOf(points, shape, lens);
    const size = POSE_SIZE + sizeOf(variables);
    const shapeAt = POSE_SIZE + lens.size;
    const byPoint = new Float64Array(6);
    const byLens = new Float64Array(2 * lens.size);
    return {
      variables: [...cameraFromTarget.variables, ...variables],
      cost: (values) => pixelCost(this.residualsAt(values)[view], this.noise, view),
      linearise: (values) => {
        const { pose, jacobian } = cameraFromTarget.evaluate(values);
        const intrinsics = values.get(lens);
        const placed = this.placedAt(values);
        const residuals = this.residualsAt(values)[view];
        const weights = pixelWeights(residuals, this.noise, view);
        const equations = emptyEquations(size);
        for (const { columns, members } of groups) {
          const { jacobian: rows, residual } = roomFor(2 * members.length, columns.length);
          for (let m = 0; m < members.length; m++) {
            const i = members[m];
            const point = known(placed, points[i].id);
            const inCamera = transformPoint(pose, point.position);
            if (!(inCamera[2] > NEAREST_VISIBLE)) continue;
            lensJacobian(intrinsics, inCamera, predictPixel(intrinsics, inCamera, byPoint), byLens);
            const root = Math.sqrt(weights[i]);
            for (let axis = 0; axis < 2; axis++) {
              const at = (2 * m + axis) * rows.cols;
              const ofU = root * whiteners[i][axis];
              const ofV = root * axis * whiteners[i][2];
              const x = ofU * byPoint[0] + ofV * byPoint[3];
              const y = ofU * byPoint[1] + ofV * byPoint[4];
              const z = ofU * byPoint[2] + ofV * byPoint[5];
              chainThroughPoint(rows.data, at, shapeAt, x, y, z, inCamera, pose, point);
              for (let k = 0; k < lens.size; k++)
                rows.data[at + POSE_SIZE + k] = ofU * byLens[k] + ofV * byLens[lens.size + k];
              residual[2 * m + axis] = root * residuals.pixels[2 * i + axis];
            }
          }
          addRows(equations, columns, rows, rows, residual);
        }
        return carriedToVariables(equations, jacobian);
      },
    };
  }

  private depthFactor(view: number): ImageFactor {
    const { points, cameraFromTarget } = this.images[view];
    const { depth: error, shape } = this.camera;
    const { variables, groups } = groupsOf(points, shape, error);
    return {
      variables: [...cameraFromTarget.variables, ...variables],
      cost: (values) => depthCost(this.residualsAt(values)[view], this.noise),
      linearise: (values) => {
        const { pose, jacobian } = cameraFromTarget.evaluate(values);
        const { scale } = values.get(error);
        const placed = this.placedAt(values);
        const residuals = this.residualsAt(values)[view];
        const weights = depthWeights(residuals, this.noise);
        const equations = emptyEquations(POSE_SIZE + sizeOf(variables));
        for (const { columns, members } of groups) {
          const { jacobian: rows, residual } = roomFor(members.length, columns.length);
          members.forEach((i, m) => {
            const { id, depth } = points[i];
            const point = known(placed, id);
            const inCamera = transformPoint(pose, point.position);
            if (!depth || !(inCamera[2] > NEAREST_VISIBLE)) return;
            const at = m * rows.cols;
            const root = Math.sqrt(weights[i]);
            const whitener = root / Math.sqrt(depth.variance);
            chainThroughPoint(
              rows.data,
              at,
              POSE_SIZE + error.size,
              0,
              0,
              (1 + scale) * whitener,
              inCamera,
              pose,
              point,
            );
            rows.data[at + POSE_SIZE] = inCamera[2] * whitener;
            rows.data[at + POSE_SIZE + 1] = whitener;
            residual[m] = root * residuals.depths[i];
          });
          addRows(equations, columns, rows, rows, residual);
        }
        return carriedToVariables(equations, jacobian);
      },
    };
  }
}
