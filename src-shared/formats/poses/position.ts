import { InputError } from '@shared/errors';
import { NUMBER, tidyText } from '@shared/formats/input/text';
import type { Vec3 } from '@shared/geometry/vector';
import { lengthUnitOf, poseFromNumbers } from './format';

const PART = String.raw`(${NUMBER}) ?([a-zµμ]*)`;
const POSITION = new RegExp(`^${[PART, PART, PART].join('(?: ?[,;] ?| )')}$`);

/** In metres, from three numbers and their one unit: `412.5,-80,31mm`. */
export function parsePosition(text: string): Vec3 {
  const [, ...parts] = POSITION.exec(tidyText(text).trim().toLowerCase().replace(/\s+/g, ' ')) ?? [];
  const [unit, another] = new Set(parts.filter((part, k) => k % 2 && part));
  const length = lengthUnitOf(unit ?? '');
  const numbers = parts.filter((_, k) => k % 2 === 0).map(Number);
  if (length && !another && numbers.every(Number.isFinite))
    return poseFromNumbers(numbers, { spelling: 'gantry', length, angle: 'rad' }).translation;
  throw new InputError(
    `"${text}" is not a position with one unit.`,
    'Give X, Y and Z with decimal points, and then the unit, such as 412.5,-80,31mm.',
  );
}
