/** The one thing to do about a result: the main button, and the sentence beside it. */
import type { SolveOptions } from '@shared/calibration/problem';
import type { Calibration, Finding } from '@shared/calibration/result';
import { ACCURACY_CODES, limitingFinding } from '@shared/diagnosis/verdict';
import { otherAnswers, useWords } from '@shared/formats/results/answer-words';

export type NextStep = { label: string; guidance: string } & (
  | { kind: 'solve'; changes: SolveOptions }
  | { kind: 'add-views' | 'touch' }
  | { kind: 'go'; screen: 'export' | 'run' | 'import' | 'cell' }
);

export interface Circumstances {
  options: SolveOptions;
  /** `open` if its cell is the open one, and can record more. */
  cell: 'open' | 'other' | 'none';
}

/** The button follows the remedy's own words, so that the two never disagree. */
const BEYOND_VIEWS = /more views will not cure|calibrate the arm|correct the target's size/i;
const NEEDS_TOUCH = /^(Leave the target where it is|Let the robot put the target down|Check that you touched)/;
const NEEDS_VIEWS = ['too-few-views', 'weak-motion', 'single-axis', 'no-rotation'];

function recordAgain({ cell }: Circumstances, needsViews: boolean, guidance: string): NextStep {
  if (cell === 'none') return { kind: 'go', screen: 'import', label: 'Import a new recording', guidance };
  if (cell === 'other') return { kind: 'go', screen: 'cell', label: 'Open its cell', guidance };
  return needsViews
    ? { kind: 'add-views', label: 'Add views', guidance }
    : { kind: 'go', screen: 'run', label: 'Run again', guidance };
}

/** Undefined where Boresight knows no way to make the error smaller. */
function againstError(calibration: Calibration, finding: Finding, known: Circumstances): NextStep | undefined {
  const { intrinsics } = calibration;
  const better = otherAnswers(calibration).find(({ use, verdict }) => use === 'refined' && verdict === 'pass');
  if (better) {
    const guidance = `With ${useWords(better).phrase} this result passes. Your software must then use them.`;
    return { kind: 'solve', changes: { use: 'refined' }, label: `Use ${useWords(better).phrase}`, guidance };
  }
  if (calibration.findings.some(({ code }) => code === 'one-viewpoint')) return undefined;
  if (!BEYOND_VIEWS.test(finding.remedy)) return recordAgain(known, true, finding.remedy);
  if (!intrinsics || known.options.kinematics) return undefined;
  return { kind: 'solve', changes: { kinematics: true }, label: 'Calibrate the arm too', guidance: finding.remedy };
}

export function nextStep(calibration: Calibration, known: Circumstances): NextStep {
  const { verdict, findings, views } = calibration;
  const finding = limitingFinding(findings, views.used);
  if (!finding || verdict === 'pass') {
    const isUseOpen = !known.options.use && otherAnswers(calibration).length > 0;
    const guidance = isUseOpen
      ? `This result is fit for use with ${useWords(calibration).phrase}. Say how your software measures, then export.`
      : 'This result is fit for use. Next, export it.';
    return { kind: 'go', screen: 'export', label: 'Next: Export', guidance };
  }
  const { code, fix, remedy } = finding;
  if (fix) {
    const changes = { fixes: [...(known.options.fixes ?? []), fix.id] };
    return {
      kind: 'solve',
      changes,
      label: fix.label,
      guidance: 'Boresight can correct this. The recording stays as it is.',
    };
  }
  if (NEEDS_TOUCH.test(remedy)) {
    return {
      kind: 'touch',
      label: 'Solve with this touch',
      guidance: "Touch the target, and type the robot's position.",
    };
  }
  if (findings.some((each) => each.severity === finding.severity && NEEDS_VIEWS.includes(each.code))) {
    return recordAgain(known, true, findings.find((each) => NEEDS_VIEWS.includes(each.code))!.remedy);
  }
  const isImprecise = ACCURACY_CODES.includes(code) && code !== 'inconsistent';
  const step = isImprecise ? againstError(calibration, finding, known) : undefined;
  if (step) return step;
  if (verdict === 'fail') return recordAgain(known, false, remedy);
  const guidance = isImprecise ? 'Use this result only if your job allows this error.' : remedy;
  return { kind: 'go', screen: 'export', label: 'Export with care', guidance };
}
