/** How poses are written: a spelling of the rotation and two units. As text: `rpy:mm:deg`, or a maker's name. */
import { InputError } from '@shared/errors';
import { pose, type Pose } from '@shared/geometry/pose';
import { METRES_IN } from '@shared/geometry/units';
import { scale, vec3At } from '@shared/geometry/vector';
import { SPELLINGS, type SpellingId } from './spellings';

/** Some controllers count in whole steps: thousandths of a millimetre, and thousandths or ten-thousandths of a degree. */
const METRES_PER = { ...METRES_IN, um: 1e-6 } as const;
const RADIANS_IN = { rad: 1, deg: Math.PI / 180, mdeg: Math.PI / 180e3, deg4: Math.PI / 180e4 } as const;
export type LengthUnit = keyof typeof METRES_PER;
export type AngleUnit = keyof typeof RADIANS_IN;

export interface PoseFormat {
  readonly spelling: SpellingId;
  readonly length: LengthUnit;
  readonly angle: AngleUnit;
}

export const LENGTH_NAMES = {
  m: 'metres',
  mm: 'millimetres',
  in: 'inches',
  cm: 'centimetres',
  um: 'thousandths of a millimetre',
} as const;
export const ANGLE_NAMES = {
  rad: 'radians',
  deg: 'degrees',
  mdeg: 'thousandths of a degree',
  deg4: 'ten-thousandths of a degree',
} as const;

export function lengthUnitOf(word: string): LengthUnit | undefined {
  if (/^(m|met(er|re)s?)$/.test(word)) return 'm';
  if (/^(mm|millimet(er|re)s?)$/.test(word)) return 'mm';
  if (/^(cm|centimet(er|re)s?)$/.test(word)) return 'cm';
  if (/^([uµμ]m|microns?|micromet(er|re)s?)$/.test(word)) return 'um';
  return /^(in|inch|inches)$/.test(word) ? 'in' : undefined;
}

export function angleUnitOf(word: string): AngleUnit | undefined {
  if (/^(deg|degs|degrees?|grad)$/.test(word)) return 'deg';
  if (word === 'mdeg' || word === 'deg4') return word;
  return /^(rad|rads|radians?)$/.test(word) ? 'rad' : undefined;
}

const inMmAndDegrees = (spelling: SpellingId): PoseFormat => ({ spelling, length: 'mm', angle: 'deg' });

export const MAKERS = {
  kuka: inMmAndDegrees('ypr'),
  fanuc: inMmAndDegrees('rpy'),
  yaskawa: inMmAndDegrees('rpy'),
  abb: inMmAndDegrees('wxyz'),
  kawasaki: inMmAndDegrees('euler-zyz'),
  doosan: inMmAndDegrees('euler-zyz'),
} as const;

const NAMES = new Map<string, Partial<PoseFormat>>([
  ...Object.entries(MAKERS),
  ...Object.keys(SPELLINGS).map((id) => [id.replace('euler-', ''), { spelling: id as SpellingId }] as const),
  // A UR writes metres in programs and millimetres on its pendant.
  ['ur', { spelling: 'rotvec' }],
  ['ros', { spelling: 'xyzw', length: 'm' }],
  ['xyzr', { spelling: 'scara' }],
  ['cw', { spelling: 'scara-cw' }],
  ['rvec', { spelling: 'rotvec' }],
  ['zyx', { spelling: 'ypr' }],
  ['4x4', { spelling: 'matrix' }],
  ['3x4', { spelling: 'matrix' }],
  ...['auto', 'euler', 'quat', 'quaternion'].map((word) => [word, {}] as const),
]);

/** Whatever it leaves out is read from the header or the data. */
export function parsePoseFormat(text = ''): Partial<PoseFormat> {
  let format: Partial<PoseFormat> = {};
  for (const word of text.toLowerCase().match(/[^\s:,_-]+/g) ?? []) {
    const [length, angle] = [lengthUnitOf(word), angleUnitOf(word)];
    const part = NAMES.get(word) ?? (length && { length }) ?? (angle && { angle });
    if (!part) {
      throw new InputError(
        `"${text}" is not a pose format.`,
        `Give one of ur, ${[...Object.keys(MAKERS), ...Object.keys(SPELLINGS)].join(', ')}, with units if needed, such as rpy:mm:deg.`,
      );
    }
    format = { ...format, ...part };
  }
  return format;
}

export const hasAngles = ({ spelling }: Pick<PoseFormat, 'spelling'>): boolean =>
  [1, 3].includes(SPELLINGS[spelling].size);

export const formatId = (format: PoseFormat): string =>
  [format.spelling, format.length, ...(hasAngles(format) ? [format.angle] : [])].join(':');

export function describeFormat(format: PoseFormat): string {
  const angles = hasAngles(format) ? `, in ${ANGLE_NAMES[format.angle]}` : '';
  return `${LENGTH_NAMES[format.length]} and ${SPELLINGS[format.spelling].label}${angles}`;
}

/** From x, y, z and then the rotation's numbers. */
export function poseFromNumbers<To extends string, From extends string>(
  numbers: readonly number[],
  format: PoseFormat,
): Pose<To, From> {
  const factor = hasAngles(format) ? RADIANS_IN[format.angle] : 1;
  const rotation = SPELLINGS[format.spelling].read(numbers.slice(3).map((value) => value * factor));
  return pose(rotation, scale(vec3At(numbers), METRES_PER[format.length]));
}

export function numbersFromPose({ rotation, translation }: Pose, format: PoseFormat): number[] {
  const factor = hasAngles(format) ? RADIANS_IN[format.angle] : 1;
  const turn = SPELLINGS[format.spelling].write(rotation).map((value) => value / factor);
  return [...scale(translation, 1 / METRES_PER[format.length]), ...turn];
}

/** The choices for an operator who types or pastes poses. */
export const POSE_FORMATS: readonly { id: string; label: string; example: string }[] = [
  { id: 'ur:m:rad', label: 'UR program (m, rad)', example: 'p[0.4, -0.1, 0.35, 2.2, -2.2, 0]' },
  { id: 'ur:mm:rad', label: 'UR pendant (mm, rad)', example: '400 -100 350 2.2 -2.2 0' },
  { id: 'kuka', label: 'KUKA (X Y Z A B C)', example: '{X 400, Y -100, Z 350, A -90, B 0, C 180}' },
  { id: 'fanuc', label: 'Fanuc (X Y Z W P R)', example: '400 -100 350 180 0 -90' },
  { id: 'abb', label: 'ABB (x y z q1 q2 q3 q4)', example: '[[400, -100, 350], [0, 0.7071, -0.7071, 0]]' },
  { id: 'yaskawa', label: 'Yaskawa (X Y Z Rx Ry Rz)', example: '400 -100 350 180 0 -90' },
  { id: 'doosan', label: 'Doosan or Kawasaki (ZYZ)', example: '400 -100 350 0 180 -90' },
  { id: 'xyzw:m', label: 'ROS (m, quaternion x y z w)', example: '0.4 -0.1 0.35 0.7071 -0.7071 0 0' },
  { id: 'wxyz:m', label: 'Metres, quaternion w x y z', example: '0.4 -0.1 0.35 0 0.7071 -0.7071 0' },
  { id: 'rpy:m:rad', label: 'Metres, roll pitch yaw in radians', example: '0.4 -0.1 0.35 3.1416 0 -1.5708' },
  { id: 'matrix:m', label: 'Matrix in metres', example: '0 -1 0 0.4  -1 0 0 -0.1  0 0 -1 0.35' },
  { id: 'matrix:mm', label: 'Matrix in millimetres', example: '0 -1 0 400  -1 0 0 -100  0 0 -1 350' },
  { id: 'scara:mm:deg', label: 'SCARA or delta (X Y Z R in mm, °)', example: '400 -100 350 -90' },
  { id: 'scara-cw:mm:deg', label: 'SCARA or delta, R clockwise (mm, °)', example: '400 -100 350 90' },
  { id: 'scara:m:rad', label: 'SCARA or delta (X Y Z R in m, rad)', example: '0.4 -0.1 0.35 -1.5708' },
  { id: 'gantry:mm', label: 'Gantry or points (X Y Z in mm)', example: '400 -100 350' },
  { id: 'gantry:m', label: 'Gantry or points (X Y Z in m)', example: '0.4 -0.1 0.35' },
];
