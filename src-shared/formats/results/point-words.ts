/** What the terminal, the window and the report say of a mapping or a tip. */
import type { Calibration } from '@shared/calibration/result';

/** Label and value. None for any other result. */
export function pointFacts({ mapping, tip, accuracy }: Calibration): [string, string][] {
  if (tip) {
    return tip.position.map((metres, axis) => [
      `Tip, tool ${'XYZ'[axis]}`,
      `${(1000 * metres).toFixed(2)} ± ${accuracy?.sigmaMm[axis]?.toFixed(2)} mm`,
    ]);
  }
  if (!mapping) return [];
  const span = (bounds: readonly number[]): string => bounds.map((each) => each.toFixed(0)).join(' to ');
  return [
    ['One pixel covers', `${mapping.mmPerPixel.toPrecision(4)} mm`],
    ['Pixels covered', `u ${span(mapping.covered.u)}, v ${span(mapping.covered.v)}`],
  ];
}

/** Whether it is of a kind that has no camera pose. */
export const isWithoutCamera = ({ pointKind }: Calibration): boolean => pointKind === 'plane' || pointKind === 'tip';

/** The labels of each kind's exports, by their ids. */
export const POINT_EXPORTS = {
  plane: { yaml: 'YAML', json: 'JSON', python: 'Python function', opencv: 'OpenCV FileStorage' },
  tip: { yaml: 'YAML', json: 'JSON', urscript: 'URScript', kuka: 'KUKA frame', abb: 'ABB pose' },
};
