/** Exports of the two results that hold no camera pose: a mapping of the work plane, and a pointer's tip. */
import type { Calibration, PlaneMapping } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import { version } from '@shared/version';
import { FailedResultError } from './choose-answer';
import { decimal, decimals, lineComments, yamlText } from './text';

interface PointFormat {
  readonly id: string;
  readonly fileName: string;
  write(said: readonly string[]): string;
}

const inMm = (metres: readonly number[]): number[] => metres.map((value) => 1000 * value);

const asData = (name: string, data: object): PointFormat[] => [
  { id: 'yaml', fileName: `${name}.yaml`, write: (said) => yamlText(said, data) },
  {
    id: 'json',
    fileName: `${name}.json`,
    write: (remarks) => `${JSON.stringify({ remarks, ...data }, null, 2)}\n`,
  },
];

function mappingFormats({ matrix, height, covered }: PlaneMapping, { residuals }: Calibration): PointFormat[] {
  const rows = matrix.map((row, k) => (k < 2 ? inMm(row) : row));
  const heightMm = height && [height[0], height[1], 1000 * height[2]];
  const how = 'With (a, b, w) = matrix * (u, v, 1), the position is X = a / w and Y = b / w, in millimetres.';
  const exact = (row: readonly number[]): string => row.map((value) => value.toExponential(12)).join(', ');
  const data = {
    usage: `${how} Z = height * (X, Y, 1).`,
    matrix: rows,
    height: heightMm,
    covered_pixels: covered,
    held_out_mm: residuals.map(({ heldOutMm }) => heldOutMm),
  };
  return [
    ...asData('plane', data),
    {
      id: 'python',
      fileName: 'boresight_plane.py',
      write: (said) => `${lineComments(said)}
MATRIX = (
${rows.map((row) => `    (${exact(row)}),\n`).join('')})
HEIGHT = ${heightMm ? `(${exact(heightMm)})` : 'None'}


def position_of(u, v):
    """The robot's X, Y and Z in millimetres for a pixel. Z is None if no heights were given."""
    a, b, w = (row[0] * u + row[1] * v + row[2] for row in MATRIX)
    x, y = a / w, b / w
    return x, y, HEIGHT and HEIGHT[0] * x + HEIGHT[1] * y + HEIGHT[2]
`,
    },
    {
      id: 'opencv',
      fileName: 'plane-opencv.yaml',
      write: (said) =>
        `%YAML:1.0\n---\n${lineComments([...said, how])}homography: !!opencv-matrix\n  rows: 3\n  cols: 3\n  dt: d\n  data: [${exact(rows.flat())}]\n`,
    },
  ];
}

function tipFormats({ position, covariance }: NonNullable<Calibration['tip']>): PointFormat[] {
  const how = "The tip is given in the frame of the robot's poses. Its orientation is that frame's own.";
  const [x, y, z] = inMm(position).map((value) => decimal(value, 3));
  const line = (id: string, fileName: string, mark: string, text: string): PointFormat => ({
    id,
    fileName,
    write: (said) => `${lineComments([...said, how], mark)}${text}\n`,
  });
  return [
    ...asData('tip', { usage: how, position_m: position, covariance_m2: covariance }),
    line('urscript', 'tip.script', '#', `set_tcp(p[${decimals(position, ', ', 6)}, 0.0, 0.0, 0.0])`),
    line('kuka', 'tip-kuka.dat', ';', `DECL FRAME tip={X ${x},Y ${y},Z ${z},A 0.0,B 0.0,C 0.0}`),
    line('abb', 'tip-abb.mod', '!', `CONST pose tip := [[${x},${y},${z}],[1,0,0,0]];`),
  ];
}

function pointFormats(calibration: Calibration): PointFormat[] {
  const { mapping, tip } = calibration;
  return mapping ? mappingFormats(mapping, calibration) : tip ? tipFormats(tip) : [];
}

/** The first format if none is named. */
export function exportPoints(
  calibration: Calibration,
  sessionId: string,
  { format: id, force }: { format?: string; force?: boolean },
): { name: string; text: string; remarks: string[] } {
  const { verdict, summary, mapping, setup } = calibration;
  const formats = pointFormats(calibration);
  if (formats.length === 0 || (verdict === 'fail' && !force))
    throw new FailedResultError(
      `This calibration failed, so it is not exported. ${summary}`,
      'Follow its findings, and calibrate again.',
    );
  const format = formats.find((each) => each.id === (id?.toLowerCase() ?? formats[0].id));
  if (!format) {
    const what = mapping ? 'a mapping of the work plane' : "a pointer's tip";
    throw new InputError(
      `This result is ${what}, and has no ${id} export.`,
      `Choose one of: ${formats.map((each) => each.id).join(', ')}.`,
    );
  }
  const limit = `It holds at the height of the touched points and between them${setup === 'eye-in-hand' ? ', with the robot in the pose in which it took the image' : ''}.`;
  const remarks = [
    ...(verdict === 'fail' ? ['FAILED CALIBRATION, exported by force. Do not move a robot by it.'] : []),
    summary,
    ...(mapping ? [limit] : []),
  ];
  return {
    name: format.fileName,
    text: format.write([`Written by Boresight ${version} from session ${sessionId}.`, ...remarks]),
    remarks,
  };
}
