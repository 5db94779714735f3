/** The ways to write a rotation as numbers. Angles here are radians. */
import {
  determinant3,
  multiply3,
  nearestRotation,
  quaternionFromRotation,
  rotationFromQuaternion,
  rotationFromRpy,
  rotationFromVector,
  rotationX,
  rotationY,
  rotationZ,
  rpyFromRotation,
  transpose3,
  vectorFromRotation,
  IDENTITY3,
  type Mat3,
} from '@shared/geometry/rotation';
import { vec3At } from '@shared/geometry/vector';

interface Spelling {
  readonly size: 0 | 1 | 3 | 4 | 9;
  readonly label: string;
  read(numbers: readonly number[]): Mat3;
  write(rotation: Mat3): readonly number[];
}

const chain = (a: Mat3, b: Mat3, c: Mat3): Mat3 => multiply3(a, multiply3(b, c));

/** The last angle is read after the first is taken out, so it is exact where the two share an axis. */
function zyzFromRotation(rotation: Mat3): number[] {
  const first = Math.atan2(rotation[5], rotation[2]);
  const rest = multiply3(rotationZ(-first), rotation);
  return [first, Math.atan2(rest[2], rest[8]), Math.atan2(rest[3], rest[4])];
}

export const SPELLINGS = {
  xyzw: {
    size: 4,
    label: 'quaternions with w last',
    read: ([x, y, z, w]) => rotationFromQuaternion([x, y, z, w]),
    write: quaternionFromRotation,
  },
  wxyz: {
    size: 4,
    label: 'quaternions with w first',
    read: ([w, x, y, z]) => rotationFromQuaternion([x, y, z, w]),
    write: (rotation) => [3, 0, 1, 2].map((k) => quaternionFromRotation(rotation)[k]),
  },
  rotvec: {
    size: 3,
    label: 'rotation vectors, as UR and OpenCV write them',
    read: (numbers) => rotationFromVector(vec3At(numbers)),
    write: vectorFromRotation,
  },
  rpy: {
    size: 3,
    label: 'roll, pitch and yaw, as ROS, Fanuc and Yaskawa write them',
    read: (numbers) => rotationFromRpy(vec3At(numbers)),
    write: rpyFromRotation,
  },
  ypr: {
    size: 3,
    label: "yaw, pitch and roll, as KUKA's A, B and C",
    read: ([yaw, pitch, roll]) => rotationFromRpy([roll, pitch, yaw]),
    write: (rotation) => rpyFromRotation(rotation).toReversed(),
  },
  'euler-xyz': {
    size: 3,
    label: 'turns about x, then the new y, then the new z',
    read: ([x, y, z]) => chain(rotationX(x), rotationY(y), rotationZ(z)),
    write: (rotation) => rpyFromRotation(transpose3(rotation)).map((angle) => -angle),
  },
  'euler-zyz': {
    size: 3,
    label: 'turns about z, then the new y, then the new z, as Kawasaki and Doosan write them',
    read: ([a, b, c]) => chain(rotationZ(a), rotationY(b), rotationZ(c)),
    write: zyzFromRotation,
  },
  matrix: {
    size: 9,
    label: 'matrices',
    read: (numbers) => nearestRotation(numbers as Mat3),
    write: (rotation) => rotation,
  },
  scara: {
    size: 1,
    label: 'one turn R about Z, counted from X towards Y',
    read: ([turn]) => rotationZ(turn),
    write: (rotation) => [Math.atan2(rotation[3], rotation[0])],
  },
  'scara-cw': {
    size: 1,
    label: 'one turn R about Z, counted from Y towards X',
    read: ([turn]) => rotationZ(-turn),
    write: (rotation) => [-Math.atan2(rotation[3], rotation[0])],
  },
  gantry: { size: 0, label: 'positions with no rotation', read: () => IDENTITY3, write: () => [] },
} as const satisfies Record<string, Spelling>;

export type SpellingId = keyof typeof SPELLINGS;

export const spellingsOfSize = (size: number): SpellingId[] =>
  (Object.keys(SPELLINGS) as SpellingId[]).filter((id) => SPELLINGS[id].size === size);

/** Whether it can hold only the poses of a SCARA, a delta or a gantry. */
export const isOfFewAxes = (spelling: SpellingId): boolean => SPELLINGS[spelling].size < 3;

/** Enough for numbers that were rounded to two decimals. */
const ROUNDING = 0.03;

/** Any three numbers are a rotation, but four must have unit length, and nine be orthonormal and right-handed. */
export function rotationFault(numbers: readonly number[]): number {
  if (numbers.length <= 3) return 0;
  if (numbers.length === 4) return Math.abs(Math.hypot(...numbers) - 1);
  const matrix = numbers as Mat3;
  const square = multiply3(matrix, transpose3(matrix));
  return determinant3(matrix) > 0 ? Math.max(...square.map((value, k) => Math.abs(value - IDENTITY3[k]))) : Infinity;
}

export const isRotation = (numbers: readonly number[]): boolean => rotationFault(numbers) < ROUNDING;
