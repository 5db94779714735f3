/** The protocol of a robot that calls in: one line of ASCII each way. docs/any-robot.md describes it. */
import type { Verdict } from '@shared/calibration/result';
import { InputError, Refusal } from '@shared/errors';
import type { Pose } from '@shared/geometry/pose';
import { norm, vec3At } from '@shared/geometry/vector';
import type { FlangePose } from '@shared/robot/arm';
import { NUMBER } from './input/text';
import {
  hasAngles,
  LENGTH_NAMES,
  numbersFromPose,
  parsePoseFormat,
  poseFromNumbers,
  type PoseFormat,
} from './poses/format';
import { possibleLengths } from './poses/readings';
import { isOfFewAxes, isRotation, SPELLINGS } from './poses/spellings';

export const USUAL_PORT = 8140;
/** Bytes, without the line end. Room for a matrix at full precision. */
export const LONGEST_LINE = 512;
/** A RAPID string holds 80 characters, the line end included. */
const LONGEST_REFUSAL = 79;
const [LF, CR] = [10, 13];

export const TOO_LONG = Symbol('a line beyond LONGEST_LINE');
export type Line = string | typeof TOO_LONG;

/** Gives the same lines however the bytes are cut into packets, and never holds more than one line. */
export class LineSplitter {
  private held: number[] = [];
  private isSkipping = false;

  *push(packet: Uint8Array): Generator<Line> {
    for (const byte of packet) {
      if (byte === LF) {
        const [line, wasSkipping] = [String.fromCharCode(...this.held).replace(/\r$/, ''), this.isSkipping];
        [this.held, this.isSkipping] = [[], false];
        if (!wasSkipping) yield line;
      } else if (!this.isSkipping && this.held.push(byte) > LONGEST_LINE + (byte === CR ? 1 : 0)) {
        [this.held, this.isSkipping] = [[], true];
        yield TOO_LONG;
      }
    }
  }
}

export type Request = { kind: 'pose'; baseFromFlange: FlangePose } | { kind: 'undo' } | { kind: 'solve' };

/**
 * No header can say what the format leaves out, so that is as in a UR program: a rotation vector, metres, radians.
 * Robots with few axes have no such custom, and must state their units.
 */
export function lineFormat(text?: string): PoseFormat {
  const stated = parsePoseFormat(text);
  const format: PoseFormat = { spelling: 'rotvec', length: 'm', angle: 'rad', ...stated };
  if (!isOfFewAxes(format.spelling) || (stated.length && (stated.angle || !hasAngles(format)))) return format;
  throw new InputError(`The pose format "${text}" lacks its units.`, 'Add them, as in scara:mm:deg or gantry:mm.');
}

const IS_NUMBER = new RegExp(`^${NUMBER}$`);
const CHECK_FORMAT = "Check the pose format, and the robot's program.";

/** A matrix comes row by row, with or without its last row. */
function positionFirst(numbers: number[]): number[] {
  return [3, 7, 11, 0, 1, 2, 4, 5, 6, 8, 9, 10].map((index) => numbers[index]);
}

function poseOf(words: string[], format: PoseFormat): FlangePose {
  const refuse = (code: string, message: string): Refusal => new Refusal(code, message, CHECK_FORMAT);
  const given = words.map((word) => (IS_NUMBER.test(word) ? Number(word) : NaN));
  const bad = given.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw refuse('bad-line', `Value ${bad + 1} of the pose is not a number.`);
  const { size } = SPELLINGS[format.spelling];
  const isWholeMatrix = size === 9 && given.slice(12).join() === '0,0,0,1';
  if (given.length !== 3 + size && !isWholeMatrix) {
    throw refuse('pose-format', `A pose has ${3 + size} numbers, and this has ${given.length}.`);
  }
  const numbers = size === 9 ? positionFirst(given) : given;
  const turn = numbers.slice(3);
  if (!isRotation(turn)) throw refuse('pose-format', `Its ${size} numbers are not a rotation.`);
  if (hasAngles(format) && Math.max(...turn.map(Math.abs)) > (format.angle === 'rad' ? 2 * Math.PI + 0.01 : 720)) {
    throw refuse('pose-units', `The angles do not look like ${format.angle === 'rad' ? 'radians' : 'degrees'}.`);
  }
  if (!possibleLengths(norm(vec3At(numbers)), format).includes(format.length)) {
    throw refuse('pose-units', `The position does not look like ${LENGTH_NAMES[format.length]}.`);
  }
  return poseFromNumbers(numbers, format);
}

/** Throws a Refusal for anything but the three requests. */
export function parseRequest(line: Line, format: PoseFormat): Request {
  const remedy = "Check the robot's program.";
  if (line === TOO_LONG) throw new Refusal('too-long', `A line has at most ${LONGEST_LINE} characters.`, remedy);
  const [first = '', ...rest] = line.split(/[ \t,]+/).filter(Boolean);
  const kind = first.toLowerCase();
  if (kind === 'pose') return { kind, baseFromFlange: poseOf(rest, format) };
  if ((kind === 'undo' || kind === 'solve') && rest.length === 0) return { kind };
  throw new Refusal('bad-line', 'Send pose and its numbers, undo, or solve.', remedy);
}

export const printable = (text: string): string => text.replaceAll('×', 'x').replace(/[^ -~]/g, '?');

export const okLine = (views: number): string => `ok ${views}`;

export function refusalLine(code: string, reason: string): string {
  const line = printable(`no ${code} ${reason}`);
  return line.length > LONGEST_REFUSAL ? `${line.slice(0, LONGEST_REFUSAL - 3)}...` : line;
}

/** Without exponents, which some controllers cannot read. */
export function poseWords(pose: Pose, format: PoseFormat): string[] {
  const numbers = numbersFromPose(pose, format);
  const position = numbers.slice(0, 3).map((value) => value.toFixed(format.length === 'mm' ? 3 : 6));
  const turn = numbers.slice(3).map((value) => value.toFixed(6));
  if (format.spelling !== 'matrix') return [...position, ...turn];
  return position.flatMap((along, row) => [...turn.slice(3 * row, 3 * row + 3), along]);
}

/** A camera is never mounted exactly level, so a robot with few axes gets its pose with roll, pitch and yaw. */
export function verdictLine(verdict: Verdict, parentFromCamera: Pose | undefined, format: PoseFormat): string {
  if (verdict === 'fail' || !parentFromCamera) return 'fail';
  const angle = hasAngles(format) ? format.angle : 'deg';
  const whole: PoseFormat = isOfFewAxes(format.spelling) ? { ...format, spelling: 'rpy', angle } : format;
  return [verdict, ...poseWords(parentFromCamera, whole)].join(' ');
}
