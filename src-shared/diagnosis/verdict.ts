/** Pass, warn or fail: from the findings, and from the accuracy beside the cell's tolerance. */
import type { Accuracy, Calibration, Finding } from '@shared/calibration/result';

/** Metres, where no tolerance is stated. A well-kept UR5 misses by about half of this. */
export const DEFAULT_TOLERANCE = 0.002;
/** No working arm and camera disagree by this fraction of the working distance, nor an image with its own pose by this many pixels. */
const CONTRADICTION = { fraction: 0.04, pixels: 8 };
/** With more of the views left out than this, the rest are in doubt too. */
const FEW_REJECTED = 0.25;

const SEVERITIES = ['fail', 'warn', 'info'];
/** As warnings, these come with their correction or only ask for more, so any other limits the result more. */
const SECONDARY = ['bad-intrinsics', 'depth-bias', 'rectified-images', 'no-kinematics'];
export const ACCURACY_CODES = ['inconsistent', 'imprecise', 'out-of-tolerance'];

export const bySeverity = (findings: readonly Finding[]): Finding[] =>
  findings.toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));

/** The one error that leads, and that the tolerance judges. An older result has only the camera's own. */
export const headlineMm = (accuracy?: Pick<Accuracy, 'pickError95Mm' | 'error95Mm'> | null): number | null =>
  accuracy?.pickError95Mm ?? accuracy?.error95Mm ?? null;

export const mm = (value: number): string => `${value.toFixed(value < 1 ? 2 : value < 100 ? 1 : 0)} mm`;

/** A length and its limit, with as many decimals as it takes to tell them apart. */
export function mmAgainst(value: number, limit: number): [value: string, limit: string] {
  if (mm(value) !== mm(limit) || value === limit) return [mm(value), mm(limit)];
  const places = [1, 2, 3, 4].find((each) => value.toFixed(each) !== limit.toFixed(each));
  const step = 10 ** -(places ?? 4);
  const apart = places ? value : limit + Math.sign(value - limit) * step;
  return [`${apart.toFixed(places ?? 4)} mm`, `${limit.toFixed(places ?? 4)} mm`];
}

/** `isBiased` says that the software's own lens values or depth cause most of the error. */
export function accuracyFindings(accuracy: Accuracy, advice: string, isBiased = false): Finding[] {
  const { error95Mm, heldOutMm, rmsPx, toleranceMm, workingDistanceMm } = accuracy;
  if (rmsPx !== null && rmsPx > CONTRADICTION.pixels) {
    const message = `The images do not fit the target: its points lie ${rmsPx.toFixed(0)} px from where they should.`;
    return [
      {
        code: 'inconsistent',
        severity: 'fail',
        message,
        remedy: 'Check the kind of target, its columns and rows, and the intrinsics.',
      },
    ];
  }
  if (isBiased && error95Mm !== null && error95Mm > CONTRADICTION.fraction * workingDistanceMm) {
    const message = `Measured this way, a point may be off by ${mm(error95Mm)}, and no transform can correct that.`;
    return [{ code: 'imprecise', severity: 'fail', message, remedy: advice }];
  }
  if (heldOutMm !== null && heldOutMm > CONTRADICTION.fraction * workingDistanceMm) {
    const message = `The robot and the camera contradict each other: no mounting brings a typical view within ${mm(heldOutMm)}.`;
    const remedy =
      'Check that each pose belongs to its image, that the poses are the flange in the base frame, and that the camera and the target are fixed firmly.';
    return [{ code: 'inconsistent', severity: 'fail', message, remedy }];
  }
  const limit = toleranceMm ?? 1000 * DEFAULT_TOLERANCE;
  const headline = headlineMm(accuracy);
  if (headline === null || Math.max(headline, heldOutMm ?? 0) <= limit) return [];
  const byHeldOut = heldOutMm !== null && heldOutMm > headline;
  const [miss, allowed] = mmAgainst(byHeldOut ? heldOutMm : headline, limit);
  // Without a pick error, the figure leaves out the arm's own part of the tool's miss.
  const subject = accuracy.pickError95Mm ? 'The tool may miss' : 'A point may be off';
  const figure = byHeldOut ? `A typical view is missed by ${miss}` : `${subject} by ${miss}`;
  return [
    {
      code: toleranceMm === null ? 'imprecise' : 'out-of-tolerance',
      severity: toleranceMm === null ? 'warn' : 'fail',
      message: `${figure}, more than the ${allowed} ${toleranceMm === null ? 'that most jobs allow' : 'tolerance'}.`,
      remedy:
        byHeldOut && !isBiased
          ? "More views will not cure this. Check that the camera and the target are fixed firmly, that the arm is at rest for each image, and the arm's own calibration."
          : advice,
    },
  ];
}

function inFigures(accuracy: Accuracy): string {
  const { pickError95Mm, error95Mm, workingDistanceMm, toleranceMm } = accuracy;
  if (error95Mm === null) return '';
  const tolerance = toleranceMm === null ? '' : ` The tolerance is ${mm(toleranceMm)}.`;
  const figure = pickError95Mm
    ? `the tool comes within ${mm(pickError95Mm)} of a point that the camera found`
    : `a point is placed within ${mm(error95Mm)}`;
  return `Where the views were taken, about ${mm(workingDistanceMm)} from the camera, ${figure}, 19 times in 20.${tolerance}`;
}

/** A stray view that was found and left out does the result no harm. */
export const isNote = ({ severity, code, views = [] }: Finding, used: number): boolean =>
  severity === 'info' ||
  (code === 'outlier-view' && severity === 'warn' && views.length <= FEW_REJECTED * (used + views.length));

/** The finding that sets the verdict. `findings` are in order of importance. */
export function limitingFinding(findings: readonly Finding[], used: number): Finding | undefined {
  const problems = bySeverity(findings).filter((finding) => !isNote(finding, used));
  return problems.find(({ severity, code }) => severity === 'fail' || !SECONDARY.includes(code)) ?? problems.at(0);
}

export function judge(
  findings: readonly Finding[],
  accuracy: Accuracy | null,
  used: number,
): Pick<Calibration, 'verdict' | 'summary'> {
  const doubt = limitingFinding(findings, used);
  if (doubt?.severity === 'fail') return { verdict: 'fail', summary: `Do not use this result. ${doubt.message}` };
  const figures = accuracy ? inFigures(accuracy) : '';
  if (!doubt) return { verdict: 'pass', summary: `The calibration is good. ${figures}` };
  return {
    verdict: 'warn',
    summary: `Use this result with care. ${doubt.code === 'imprecise' ? figures : doubt.message}`,
  };
}
