/**
 * Rotations as row-major 3×3 matrices.
 *   exp(w) = I + (sin θ / θ) [w]× + ((1 − cos θ) / θ²) [w]×², with θ = |w|
 *   log goes through the quaternion, which has no singularity at 0 or π.
 *   Roll-pitch-yaw is URDF's: R = Rz(yaw) Ry(pitch) Rx(roll).
 * Busy functions read by index: `[x, y, z] =` runs an iterator, which costs more than their arithmetic.
 */
import { matrixFromRows, symmetricEigen } from './matrix';
import { cross, dot, norm, normalize, scale, type Vec3 } from './vector';

export type Mat3 = readonly [number, number, number, number, number, number, number, number, number];
/** Hamilton, in the order x, y, z, w. */
export type Quaternion = readonly [number, number, number, number];

export const IDENTITY3: Mat3 = [1, 0, 0, 0, 1, 0, 0, 0, 1];

export const skew = ({ 0: x, 1: y, 2: z }: Vec3): Mat3 => [0, -z, y, z, 0, -x, -y, x, 0];
export const transpose3 = (m: Mat3): Mat3 => [m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]];
export const column3 = (m: Mat3, index: number): Vec3 => [m[index], m[3 + index], m[6 + index]];
export const fromColumns = (x: Vec3, y: Vec3, z: Vec3): Mat3 => [x[0], y[0], z[0], x[1], y[1], z[1], x[2], y[2], z[2]];

export function rotate(m: Mat3, v: Vec3): Vec3 {
  return [
    m[0] * v[0] + m[1] * v[1] + m[2] * v[2],
    m[3] * v[0] + m[4] * v[1] + m[5] * v[2],
    m[6] * v[0] + m[7] * v[1] + m[8] * v[2],
  ];
}

export function multiply3(a: Mat3, b: Mat3): Mat3 {
  return [
    a[0] * b[0] + a[1] * b[3] + a[2] * b[6],
    a[0] * b[1] + a[1] * b[4] + a[2] * b[7],
    a[0] * b[2] + a[1] * b[5] + a[2] * b[8],
    a[3] * b[0] + a[4] * b[3] + a[5] * b[6],
    a[3] * b[1] + a[4] * b[4] + a[5] * b[7],
    a[3] * b[2] + a[4] * b[5] + a[5] * b[8],
    a[6] * b[0] + a[7] * b[3] + a[8] * b[6],
    a[6] * b[1] + a[7] * b[4] + a[8] * b[7],
    a[6] * b[2] + a[7] * b[5] + a[8] * b[8],
  ];
}

export function determinant3(m: Mat3): number {
  return m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
}

export function invert3(m: Mat3): Mat3 {
  const k = 1 / determinant3(m);
  return [
    k * (m[4] * m[8] - m[5] * m[7]),
    k * (m[2] * m[7] - m[1] * m[8]),
    k * (m[1] * m[5] - m[2] * m[4]),
    k * (m[5] * m[6] - m[3] * m[8]),
    k * (m[0] * m[8] - m[2] * m[6]),
    k * (m[2] * m[3] - m[0] * m[5]),
    k * (m[3] * m[7] - m[4] * m[6]),
    k * (m[1] * m[6] - m[0] * m[7]),
    k * (m[0] * m[4] - m[1] * m[3]),
  ];
}

/** I + a [w]× + b [w]×² */
function skewPolynomial({ 0: x, 1: y, 2: z }: Vec3, a: number, b: number): Mat3 {
  return [
    1 - b * (y * y + z * z),
    b * x * y - a * z,
    b * x * z + a * y,
    b * x * y + a * z,
    1 - b * (x * x + z * z),
    b * y * z - a * x,
    b * x * z - a * y,
    b * y * z + a * x,
    1 - b * (x * x + y * y),
  ];
}

const sinc = (x: number): number => (Math.abs(x) < 1e-8 ? 1 : Math.sin(x) / x);

export function rotationFromVector(vector: Vec3): Mat3 {
  const angle = norm(vector);
  return skewPolynomial(vector, sinc(angle), sinc(angle / 2) ** 2 / 2);
}

export function vectorFromRotation(rotation: Mat3): Vec3 {
  const { 0: x, 1: y, 2: z, 3: w } = quaternionFromRotation(rotation);
  const sine = Math.sqrt(x * x + y * y + z * z);
  return scale([x, y, z], sine < 1e-12 ? 2 : (2 * Math.atan2(sine, w)) / sine);
}

/** J such that exp(w + d) ≈ exp(J d) exp(w). */
export function leftJacobian(vector: Vec3): Mat3 {
  const angle = norm(vector);
  const second = angle < 1e-3 ? 1 / 6 - (angle * angle) / 120 : (angle - Math.sin(angle)) / angle ** 3;
  return skewPolynomial(vector, sinc(angle / 2) ** 2 / 2, second);
}

/** The shortest turn that takes one unit vector onto another. Between opposite ones, any half turn. */
export function rotationBetween(from: Vec3, to: Vec3): Mat3 {
  const across = cross(from, to);
  const axis = norm(across) > 1e-9 ? across : cross(from, Math.abs(from[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]);
  return rotationFromVector(scale(normalize(axis), Math.atan2(norm(across), dot(from, to))));
}

export function angleBetween(a: Mat3, b: Mat3): number {
  return norm(vectorFromRotation(multiply3(a, transpose3(b))));
}

/** Accepts any length but zero. */
export function rotationFromQuaternion({ 0: x, 1: y, 2: z, 3: w }: Quaternion): Mat3 {
  const k = 2 / (x * x + y * y + z * z + w * w);
  return skewPolynomial([x, y, z], k * w, k);
}

/** 4 q qᵀ − I for a true rotation. For any matrix, its leading eigenvector is the nearest rotation's quaternion. */
function quaternionProducts(m: Mat3): number[][] {
  return [
    [m[0] - m[4] - m[8], m[1] + m[3], m[2] + m[6], m[7] - m[5]],
    [m[1] + m[3], m[4] - m[0] - m[8], m[5] + m[7], m[2] - m[6]],
    [m[2] + m[6], m[5] + m[7], m[8] - m[0] - m[4], m[3] - m[1]],
    [m[7] - m[5], m[2] - m[6], m[3] - m[1], m[0] + m[4] + m[8]],
  ];
}

/** Unit length, with w ≥ 0. */
export function quaternionFromRotation(rotation: Mat3): Quaternion {
  const products = quaternionProducts(rotation);
  let largest = 0;
  for (let i = 1; i < 4; i++) if (products[i][i] > products[largest][largest]) largest = i;
  products[largest][largest] += 1;
  const { 0: x, 1: y, 2: z, 3: w } = products[largest];
  const k = (w < 0 ? -1 : 1) / Math.sqrt(x * x + y * y + z * z + w * w);
  return [k * x, k * y, k * z, k * w];
}

/** The rotation nearest to any 3×3 matrix, in the Frobenius norm. */
export function nearestRotation(matrix: Mat3): Mat3 {
  const { 0: x, 1: y, 2: z, 3: w } = symmetricEigen(matrixFromRows(quaternionProducts(matrix))).vectors[3];
  return rotationFromQuaternion([x, y, z, w]);
}

export const rotationX = (angle: number): Mat3 => rotationFromVector([angle, 0, 0]);
export const rotationY = (angle: number): Mat3 => rotationFromVector([0, angle, 0]);
export const rotationZ = (angle: number): Mat3 => rotationFromVector([0, 0, angle]);

export function rotationFromRpy([roll, pitch, yaw]: Vec3): Mat3 {
  return multiply3(rotationZ(yaw), multiply3(rotationY(pitch), rotationX(roll)));
}

/** Exact at gimbal lock too: roll is read after yaw is taken out, so it absorbs whatever yaw was chosen. */
export function rpyFromRotation(rotation: Mat3): Vec3 {
  const yaw = Math.hypot(rotation[0], rotation[3]) < 1e-14 ? 0 : Math.atan2(rotation[3], rotation[0]);
  const rest = multiply3(rotationZ(-yaw), rotation);
  return [Math.atan2(-rest[5], rest[4]), Math.atan2(-rest[6], rest[0]), yaw];
}
