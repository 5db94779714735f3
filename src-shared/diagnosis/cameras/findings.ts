/** What is to be said of several cameras. Messages count views from 1. */
import type { Calibration, CameraCalibration, Finding, ScopedFinding } from '@shared/calibration/result';
import { withUse } from '@shared/diagnosis/answers';
import { fixOf } from '@shared/diagnosis/causes/corrections';
import { degrees, millimetres } from '@shared/diagnosis/causes/words';
import { limitingFinding } from '@shared/diagnosis/verdict';
import { viewsInWords } from '@shared/diagnosis/view-findings';
import { range } from '@shared/lists';
import type { RelativeKnock } from './agreement';

const quoted = (names: readonly string[], joint = 'and'): string => names.map((name) => `"${name}"`).join(` ${joint} `);

const ALONE = 'Or calibrate this camera in a run of its own.';
const NOT_TIED = {
  unshared: [
    'it never saw the board in the same view as they did',
    `Add views in which it and another camera both see the board. ${ALONE}`,
  ],
  'other-board': [
    'the board moves in its images and in theirs, so they cannot be looking at the same board',
    `Check which cameras are on the wrist and which are fixed. ${ALONE}`,
  ],
  'no-lead': [
    'it sees the board in one place only, and no other camera gave a usable place for the board',
    "Mend the other cameras' faults first.",
  ],
  'no-lens': [
    'it sees the board in one place only, which cannot give its lens values',
    "Give this camera's intrinsics.",
  ],
  'no-board': [
    'it sees the target in one place only, and that takes a board that looks different every way up',
    'Use a ChArUco board.',
  ],
  'no-pose': [
    'its image does not show how the board is tilted',
    'Use a larger board, or bring it nearer to this camera.',
  ],
  filter: [
    'it sees the board in one place only, and a filter follows one camera at a time',
    'Solve with the factor graph.',
  ],
} as const;
export type UntiedReason = keyof typeof NOT_TIED;

export function notTied(name: string, reason: UntiedReason): Finding {
  const [cause, remedy] = NOT_TIED[reason];
  const message = `The camera "${name}" is not tied to the others: ${cause}.`;
  return { code: 'camera-not-tied', severity: 'fail', message, remedy };
}

const APART = {
  filter: ['A filter follows one camera at a time', 'Solve with the factor graph.'],
  'no-board': ['Only a board ties cameras together', 'Use a ChArUco board.'],
  unusable: ['No other camera that shares its views has a usable result', "Mend the other cameras' faults."],
} as const;

export function solvedAlone(reason: keyof typeof APART): Finding {
  const [cause, remedy] = APART[reason];
  const message = `${cause}, so this camera was calibrated by itself, and the pose between the cameras was not measured.`;
  return { code: 'camera-alone', severity: 'info', message, remedy };
}

export function camerasDisagree(names: readonly string[], views: readonly number[]): Finding {
  const where = views.length > 0 ? ` in ${viewsInWords(views).toLowerCase()}` : '';
  return {
    code: 'cameras-disagree',
    severity: 'warn',
    message: `The cameras ${quoted(names)} disagree about where the board is${where}. Each was calibrated by itself, and the pose between them was not measured.`,
    remedy:
      'Check that their mounts are firm, that they see the same board, and that the arm rests until all have their image.',
    views: [...views],
  };
}

function moved(message: string, view: number, count: number): Finding {
  return {
    code: 'camera-moved',
    severity: 'fail',
    message,
    remedy: "Tighten the camera's mount and give its cable slack. Only the views since then show where it is now.",
    views: range(view, count - view),
    fix: fixOf([`from-view:${view + 1}`], count),
  };
}

export function knockBetween(
  names: readonly string[],
  { view, metres, radians }: RelativeKnock,
  count: number,
): Finding {
  const change = `between views ${view} and ${view + 1}, by ${millimetres(metres)} and ${degrees(radians)}`;
  const doubt = names.length > 1 ? " The robot's poses are too rough to tell which." : '';
  return moved(`The camera ${quoted(names, 'or')} moved ${change}.${doubt}`, view, count);
}

export function imageShifted(name: string, { view, pixels }: { view: number; pixels: number }, count: number): Finding {
  const message = `The camera "${name}" or the board moved before view ${view + 1}: its image of the board shifted by ${pixels.toFixed(1)} px.`;
  return moved(message, view, count);
}

export const SEEN_IN_ONE_PLACE: Finding = {
  code: 'one-viewpoint',
  severity: 'info',
  message:
    'This camera saw the board in one place only. Its lens values could not be checked, and the stated error holds near that place.',
  remedy: 'Put the board where the parts will lie.',
};

/** The usual advice is for more views, which show such a camera nothing new. */
export function adviseStill(calibration: Calibration): Calibration {
  const remedy = 'For a smaller error, calibrate this camera in a run of its own, with the board in the hand.';
  const answers = calibration.answers.map((answer) => ({
    ...answer,
    findings: answer.findings.map((each) =>
      ['imprecise', 'out-of-tolerance'].includes(each.code) ? { ...each, remedy } : each,
    ),
  }));
  return withUse({ ...calibration, answers }, calibration.use);
}

/** With several cameras, "the camera" is not enough. */
export const naming = (name: string, finding: ScopedFinding): ScopedFinding => ({
  ...finding,
  message: finding.message.replace('The camera moved', `The camera "${name}" moved`),
});

/** So that nobody who reads one camera's result takes the whole run for good. */
export function otherFailed({ name, findings, views }: CameraCalibration): Finding {
  const { message, remedy } = limitingFinding(findings, views.used)!;
  return { code: 'other-camera', severity: 'info', message: `The result of "${name}" failed. ${message}`, remedy };
}
