import { describe, expect, it } from 'vitest';
import { calibrate, calibratePairs } from '@shared/calibrate';
import type { PosePairs } from '@shared/calibration/pairs/pair';
import type { Calibration } from '@shared/calibration/result';
import { pose, poseFromRows, poseGap, type Pose } from '@shared/geometry/pose';
import { transpose3 } from '@shared/geometry/rotation';
import { add } from '@shared/geometry/vector';
import { measureVariety } from '@shared/planning/variety';
import { SETUPS } from '@shared/robot/setup';
import { distanceFromTruth, fewAxesCell } from '@test/support/few-axes';

const KINDS = ([3, 4] as const).flatMap((axes) => SETUPS.map((setup) => ({ axes, setup })));
const CHI_SQUARED_6_AT_999 = 22.46;
const offByMm = ({ transform }: Calibration, truth: Pose) =>
  1000 * poseGap(poseFromRows(transform.matrix!), truth).metres;
const advice = ({ findings, budget }: Calibration) =>
  [...findings.map(({ remedy }) => remedy), budget?.advice].join(' ');
const changed = (pairs: PosePairs, change: (reported: Pose) => Pose) =>
  ({ ...pairs, baseFromFlange: pairs.baseFromFlange.map(change) }) as PosePairs;

describe.for(KINDS)('a robot with $axes axes, $setup', ({ axes, setup }) => {
  it('asks for a touch, and never for a tilt', () => {
    for (const views of [2, 6, 16]) {
      const result = calibratePairs(fewAxesCell({ seed: 1, axes, setup, views }).pairs, setup);
      expect(result.verdict).toBe('fail');
      expect(advice(result)).not.toMatch(/wrist|tilt|twist/i);
      if (views > 2) expect(advice(result)).toMatch(/touch the target's origin/i);
      expect(result.findings.map(({ code }) => code)).not.toContain('not-converged');
      if (views > 2) expect(result.undetermined).toHaveLength(axes === 3 ? 3 : 1);
    }
  });

  it('places the camera by one touch, with a tip that is not the reported point', () => {
    const cell = fewAxesCell({ seed: 2, axes, setup, tip: [0, 0, -0.08] });
    const result = calibratePairs(cell.pairs, setup, { touch: cell.touch() });
    expect(result.verdict).not.toBe('fail');
    expect(advice(result)).not.toMatch(/wrist|tilt|twist/i);
    expect(offByMm(result, cell.parentFromCamera)).toBeLessThan(5);
    expect(distanceFromTruth(result, cell.parentFromCamera)).toBeLessThan(CHI_SQUARED_6_AT_999);
  });

  it('shows in an image which point to touch, and takes the touch of it', () => {
    const cell = fewAxesCell({ seed: 3, axes, setup, views: 10 });
    const problem = cell.problem();
    const asked = calibrate(problem);
    expect(advice(asked)).not.toMatch(/wrist|tilt|twist/i);
    const { view, u, v } = asked.touchPoint!;
    const { id } = problem.views[view].points.find((point) => point.u === u && point.v === v)!;
    const result = calibrate({ ...problem, options: { touch: cell.touch(id) } });
    expect(result.verdict).not.toBe('fail');
    expect(advice(result)).not.toMatch(/wrist|tilt|twist/i);
    expect(offByMm(result, cell.parentFromCamera)).toBeLessThan(8);
    expect(distanceFromTruth(result, cell.parentFromCamera)).toBeLessThan(CHI_SQUARED_6_AT_999);
  });
});

it.for(SETUPS)("refuses a SCARA's touch that lies beside the point, %s", (setup) => {
  const cell = fewAxesCell({ seed: 4, axes: 4, setup });
  const touch = cell.touch();
  const beside = { ...touch, position: add(touch.position, [0.4, 0, 0]) };
  expect(calibratePairs(cell.pairs, setup, { touch: beside }).findings[0]).toMatchObject({
    code: 'touch',
    severity: 'fail',
  });
});

it("does not pass a gantry's figure off as the tool's miss", () => {
  const cell = fewAxesCell({ seed: 2, axes: 3 });
  const { accuracy, findings } = calibratePairs(cell.pairs, 'eye-in-hand', { touch: cell.touch(), tolerance: 1e-6 });
  expect(accuracy?.pickError95Mm).toBeFalsy();
  expect(findings.find(({ code }) => code === 'out-of-tolerance')?.message).toMatch(/^A point may be off by/);
});

it('asks where a carried target was put down', () => {
  const cell = fewAxesCell({ seed: 4, axes: 3, setup: 'eye-to-hand' });
  const touch = { position: cell.touch().position };
  expect(() => calibratePairs(cell.pairs, 'eye-to-hand', { touch })).toThrow('a touch alone');
});

it('names an R that counts the other way, and corrects it', () => {
  const cell = fewAxesCell({ seed: 5, axes: 4 });
  const pairs = changed(cell.pairs, ({ rotation, translation }) => pose(transpose3(rotation), translation));
  const [cause] = calibratePairs(pairs, 'eye-in-hand').findings;
  expect(cause).toMatchObject({ code: 'mirrored', fix: { id: 'negate:r' } });
  const mended = calibratePairs(pairs, 'eye-in-hand', { fixes: ['negate:r'], touch: cell.touch() });
  expect(offByMm(mended, cell.parentFromCamera)).toBeLessThan(5);
});

it("corrects a SCARA's downward Z in its touch too", () => {
  const cell = fewAxesCell({ seed: 5, axes: 4 });
  const pairs = changed(cell.pairs, ({ rotation, translation: [x, y, z] }) => pose(rotation, [x, y, -z]));
  expect(calibratePairs(pairs, 'eye-in-hand').findings[0].fix?.id).toBe('negate:z');
  const [x, y, z] = cell.touch().position;
  const mended = calibratePairs(pairs, 'eye-in-hand', { fixes: ['negate:z'], touch: { position: [x, y, -z] } });
  expect(offByMm(mended, cell.parentFromCamera)).toBeLessThan(5);
});

it('gives both causes of a mirrored gantry, which the data cannot tell apart', () => {
  const { pairs } = fewAxesCell({ seed: 6, axes: 3 });
  const [cause] = calibratePairs(pairs, 'eye-to-hand').findings;
  expect(cause.message).toMatch(/a camera on the gantry, or one of the gantry's axes/);
  expect(cause.fix).toBeUndefined();
});

it('refuses a gantry that moved along a line, and doubts one that stayed in a plane', () => {
  const solved = (z: number, y: number) => {
    const cell = fewAxesCell({ seed: 7, axes: 3, travel: [0.07, y, z] });
    return calibratePairs(cell.pairs, 'eye-in-hand', { touch: cell.touch() });
  };
  expect(solved(0, 0).summary).toMatch(/Do not use.*along one line/);
  expect(solved(0, 0.07).summary).toMatch(/with care.*one plane/);
});

it("measures a gantry's scale and squareness", () => {
  const geometry = (flaw?: Parameters<typeof fewAxesCell>[0]['flaw']) =>
    calibratePairs(fewAxesCell({ seed: 8, axes: 3, views: 24, flaw }).pairs, 'eye-in-hand').findings.find(
      ({ code }) => code === 'gantry-geometry',
    )!;
  expect(geometry().severity).toBe('info');
  const { severity, message } = geometry([1, 0, 0, 0.0087, 1.01, 0, 0, 0, 1]);
  expect(severity).toBe('warn');
  expect(Number(/Y travels ([\d.]+)/.exec(message)![1])).toBeCloseTo(101, 0.3);
  expect(Number(/X and Y meet at ([\d.]+)/.exec(message)![1])).toBeCloseTo(89.5, 0.5);
});

it('leaves out the meters of motion that the robot cannot make', () => {
  const meters = (axes: 3 | 4) =>
    measureVariety([...fewAxesCell({ seed: 1, axes }).pairs.baseFromFlange]).meters.map(({ id }) => id);
  expect(meters(3)).toEqual(['views', 'distance', 'coverage']);
  expect(meters(4)).toEqual(['views', 'turn-z', 'distance', 'coverage']);
});
