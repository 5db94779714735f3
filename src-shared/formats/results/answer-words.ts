/** What files, the report, the terminal and the window say of a result's answers. */
import { USE_WORDS, type Answer, type Use } from '@shared/diagnosis/answers';
import type { Accuracy, Calibration } from '@shared/calibration/result';
import { headlineMm } from '@shared/diagnosis/verdict';
import { VERDICT_NAMES } from '@shared/diagnosis/verdict-names';

export const inMm = (value: number): string => `${value.toFixed(2)} mm`;

/** Of a located point, such as "0.35 mm at 450 mm". */
export function errorInWords(accuracy: Accuracy | null): string | undefined {
  const error = accuracy?.error95Mm ?? null;
  return error === null ? undefined : `${inMm(error)} at ${accuracy!.workingDistanceMm.toFixed(0)} mm`;
}

type Words = (typeof USE_WORDS)[Use];

/** Pose pairs come from the operator's own detector, and hold no lens values to load. */
const FOR_PAIRS: Partial<Record<Use, Words>> = {
  refined: {
    label: 'With true distances',
    phrase: 'true distances',
    explanation: "Your software measures true to scale. This is the camera's real place.",
  },
  'own-depth': {
    label: "With the camera's points as they come",
    phrase: "the camera's 3D points as they come",
    explanation: 'Your software takes its points from the camera in the same way as these were taken.',
  },
  'own-markers': {
    label: 'With the detector that made these poses',
    phrase: 'the detector that made these poses',
    explanation: 'Your software keeps the marker size and the lens values with which it made these poses.',
  },
};

export const useWords = ({ use, intrinsics }: Pick<Answer, 'use' | 'intrinsics'>): Words =>
  (!intrinsics && FOR_PAIRS[use]) || USE_WORDS[use];

/** Such as "Pass, within 0.35 mm". */
export function faring({ verdict, accuracy }: Pick<Answer, 'verdict' | 'accuracy'>): string {
  const error = headlineMm(accuracy);
  return error === null
    ? VERDICT_NAMES[verdict]
    : `${VERDICT_NAMES[verdict]}, ${verdict === 'fail' ? 'off by up to' : 'within'} ${inMm(error)}`;
}

/** The answers beside the one at the top level. None where there is no transform, since all then fail alike. */
export const otherAnswers = ({ answers, use }: Calibration): Answer[] =>
  answers.some(({ matrix }) => matrix) ? answers.filter((answer) => answer.use !== use) : [];

/** Another answer that may be used. `refined` comes first, since it serves depth and markers alike. */
export const betterAnswer = (calibration: Calibration): Answer | undefined =>
  otherAnswers(calibration).find(({ verdict, accuracy }) => verdict !== 'fail' && headlineMm(accuracy) !== null);
