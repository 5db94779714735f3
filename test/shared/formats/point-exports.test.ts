import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { calibratePoints } from '@shared/calibrate-points';
import { calibrationSchema } from '@shared/formats/schemas';
import { POINT_EXPORTS } from '@shared/formats/results/point-words';
import { exportPoints } from '@shared/formats/results/points';
import { applyHomography } from '@shared/geometry/homography';
import type { Mat3 } from '@shared/geometry/rotation';
import { dot } from '@shared/geometry/vector';
import { expectClose } from '@test/support/geometry';
import { planeCell, tipCell } from '@test/support/point-cells';

const [plane, pointer] = [planeCell(1), tipCell(1)];
const [mapping, tip] = [plane, pointer].map(({ points }) =>
  calibrationSchema.parse(JSON.parse(JSON.stringify(calibratePoints(points, 'eye-to-hand')))),
);
const numbersIn = (text: string) => [...text.matchAll(/-?\d+\.\d+(e[-+]\d+)?/g)].map(([each]) => Number(each));

it.for(Object.keys(POINT_EXPORTS.plane))('a stored mapping exported as %s takes a pixel to millimetres', (format) => {
  const { text } = exportPoints(mapping, 'a session', { format });
  const numbers = numbersIn(text.slice(text.search(/matrix"?:|MATRIX|data:/)));
  const [x, y] = applyHomography(numbers.slice(0, 9) as unknown as Mat3, plane.another.pixel);
  expectClose(
    [x, y],
    plane.another.place.slice(0, 2).map((metres) => 1000 * metres),
    1,
  );
  if (format === 'yaml') expect(dot(parse(text).height, [x, y, 1])).toBeCloseTo(100, 0);
});

it.for(Object.keys(POINT_EXPORTS.tip))('a stored tip is exported as %s', (format) => {
  const { text } = exportPoints(tip, 'a session', { format });
  const factor = ['kuka', 'abb'].includes(format) ? 0.001 : 1;
  const numbers = numbersIn(text.slice(text.search(/position_m|set_tcp|DECL|CONST/)));
  expectClose(
    numbers.slice(0, 3).map((each) => factor * each),
    pointer.tip,
    0.001,
  );
});

it('refuses a format that needs a camera pose, and a failed result', () => {
  expect(() => exportPoints(mapping, 'a session', { format: 'urdf' })).toThrow('has no urdf export');
  const strict = calibratePoints(plane.points, 'eye-to-hand', { tolerance: 1e-4 });
  expect(() => exportPoints(strict, 'a session', {})).toThrow('failed');
});
