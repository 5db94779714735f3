/** From what an estimator found to the finished Calibration. Images and pose pairs both end here. */
import type { UseFit } from '@shared/calibration/use-fits';
import { finiteOrNull, viewsWith, type Solution } from '@shared/calibration/solution';
import { armAdvice, kinematicsFindings } from './arm-findings';
import type { Intrinsics } from '@shared/camera/intrinsics';
import type { Estimate } from '@shared/calibration/estimate';
import { FEWEST_TO_SOLVE } from '@shared/calibration/initialise/start';
import { USES, type Use } from '@shared/calibration/problem';
import type { Setup } from '@shared/robot/setup';
import { rowsFromPose } from '@shared/geometry/pose';
import { accuracyOf, error95 } from './accuracy';
import { answerFor, missingAnswer } from './answers';
import { errorBudget } from './budget';
import type { Accuracy, Answer, Calibration, Finding, ScopedFinding } from '@shared/calibration/result';
import { directionInWords, motionFindings, tiltAdvice, varyAdvice } from './motion';
import { touchChecks, travelFindings } from './few-axes';
import { axesOf, type Axes } from '@shared/robot/axes';
import { motionOf, undeterminedDirections } from '@shared/calibration/observability';
import { ACCURACY_CODES, accuracyFindings, bySeverity, judge } from './verdict';
import { skippedViews, tooFewViews } from './view-findings';
import { showsFlaws } from '@shared/calibration/graph/arm';

type Fitted = NonNullable<Solution['mounting']>;
type Unjudged = Omit<Answer, 'verdict' | 'summary'>;
type Figures = Pick<Calibration, 'targetScale' | 'budget' | 'undetermined' | 'touchPoint' | 'scene'> & {
  answers: Unjudged[];
  corrected?: Unjudged[];
};

/** Once a cause is proven, these only distract from it. */
const SYMPTOMS = ['cross-check', 'outlier-view', 'target-flipped', 'not-converged', ...ACCURACY_CODES];
const MOTION_CODES = ['no-rotation', 'single-axis', 'weak-motion'];
const USE_REFINED = "Load Boresight's lens values and depth correction into the cell's software.";
const MEND_DETECTOR = "Correct the target's size and the lens values in the program that finds the target.";
/** Standard deviations. */
const FAR_FROM_OPTIMUM = 3;
const MORE_VIEWS = 'Add views, with the tool tilted further and the target filling more of the image.';

const NO_SOLUTION: Finding = {
  code: 'inconsistent',
  severity: 'fail',
  message: 'No mounting of the camera explains these views.',
  remedy: 'Check the target, the intrinsics, and that each pose belongs to its image.',
};

function whyNoFit({ setup, options, residuals, mounts, touchPoint }: Solution): Finding[] {
  const usable = viewsWith(residuals, 'used').length + viewsWith(residuals, 'rejected').length;
  if (usable < FEWEST_TO_SOLVE) return tooFewViews(usable, residuals.length, false, axesOf(mounts));
  const weak = [...travelFindings(mounts), ...motionFindings(setup, motionOf(mounts), options, touchPoint)].filter(
    ({ severity }) => severity === 'fail',
  );
  return weak.length > 0 ? weak : [NO_SOLUTION];
}

function withoutTransform(use: Use, intrinsics: Intrinsics | undefined, findings: Finding[]): Unjudged {
  const nothing = { matrix: null, covariance: null, accuracy: null, depthCorrection: null };
  return { use, ...nothing, intrinsics: intrinsics ?? null, findings };
}

function withoutFit(solution: Solution): Figures {
  const findings = whyNoFit(solution);
  const answers = USES.map((use) => withoutTransform(use, solution.intrinsics, findings));
  return { answers, targetScale: 1, budget: null, undetermined: [], scene: null };
}

function convergenceFindings({ convergence }: Fitted): Finding[] {
  if (!convergence || convergence.converged) return [];
  return [
    {
      code: 'not-converged',
      severity: convergence.remainingStep > FAR_FROM_OPTIMUM ? 'fail' : 'warn',
      message: 'The calculation stopped before it had settled, so the result may be further off than it states.',
      remedy: 'Leave out the views that disagree most, check the target and the lens values, and solve again.',
    },
  ];
}

/** For what stays open although the wrist turned, as when the camera only swung about one fixed line. */
function undeterminedFinding(
  setup: Setup,
  axes: Axes,
  { kind, direction }: Calibration['undetermined'][number],
): Finding {
  return {
    code: 'weak-motion',
    severity: 'fail',
    message: `These views leave the camera's ${kind === 'rotation' ? 'turn about' : 'offset along'} ${directionInWords(setup, direction)} undetermined.`,
    remedy: varyAdvice(axes) ?? `${tiltAdvice(setup, direction)} Move the tool sideways between views too.`,
  };
}

function withFit(solution: Solution, mounting: Fitted): Figures {
  const { setup, options, residuals, intrinsics, mounts } = solution;
  const { workingDistance, shares, kinematics } = mounting;
  const motion = motionOf(mounts);
  const undetermined = undeterminedDirections(mounting, motion);
  const common = [
    ...tooFewViews(mounts.length, residuals.length, true, motion.axes),
    ...travelFindings(mounts),
    ...motionFindings(setup, motion, options, solution.touchPoint),
    ...touchChecks(solution, mounting, motion),
    ...convergenceFindings(mounting),
    ...kinematicsFindings(solution),
  ];
  if (undetermined.length > 0 && common.every(({ severity }) => severity !== 'fail'))
    common.unshift(undeterminedFinding(setup, motion.axes, undetermined[0]));
  const inMm = (metres?: number): number | null =>
    undetermined.length > 0 || metres === undefined ? null : finiteOrNull(1000 * metres);
  const noise95Mm = inMm(error95({ ...mounting, covariance: mounting.noiseCovariance }, workingDistance));
  const figuresOf = (fit: UseFit, heldOut?: number): Accuracy => {
    const ofPose = accuracyOf(fit, workingDistance, residuals, undetermined, options.tolerance);
    const heldOutMm = heldOut === undefined ? ofPose.heldOutMm : 1000 * heldOut;
    // A touch ties down the target, so an error of the lens and the camera's error along its view cancel there.
    const cancels = options.touch && motion.open.length > 0 && (intrinsics || !fit.isFitted);
    return {
      ...ofPose,
      error95Mm: ofPose.error95Mm && Math.max(cancels ? 0 : ofPose.error95Mm, 1000 * fit.error95),
      pickError95Mm: inMm(fit.pick?.error95),
      armError95Mm: heldOut === undefined ? inMm(mounting.armError95) : null,
      noise95Mm,
      region:
        undetermined.length > 0
          ? []
          : fit.pick?.places.map((place) => ({ position: place.position, pickError95Mm: 1000 * place.error95 })),
      heldOutMm: heldOutMm && Math.hypot(heldOutMm, 1000 * fit.bias),
    };
  };
  const isFlawed = showsFlaws(solution.armFit);
  const ofCamera = 1000 * error95(mounting, workingDistance);
  const budgetFor = ({ error95Mm }: Accuracy): Calibration['budget'] =>
    shares && error95Mm && noise95Mm
      ? errorBudget(
          setup,
          shares,
          { error95Mm, noiseShare: isFlawed ? (noise95Mm / ofCamera) ** 2 : 1 },
          motion,
          mounts.length,
        )
      : null;

  function answerOf(fit: UseFit, heldOut?: number): Unjudged {
    const { use, parentFromCamera, covariance, depthCorrection, isFitted } = fit;
    const accuracy = figuresOf(fit, heldOut);
    const isBiased = !isFitted && (accuracy.error95Mm ?? 0) > Math.SQRT2 * ofCamera;
    const advice = isBiased
      ? intrinsics
        ? USE_REFINED
        : MEND_DETECTOR
      : ((isFlawed ? armAdvice(accuracy, options) : undefined) ?? budgetFor(accuracy)?.advice);
    const findings = [
      ...common,
      ...accuracyFindings(accuracy, advice ?? varyAdvice(motion.axes) ?? MORE_VIEWS, isBiased),
    ];
    return {
      use,
      matrix: rowsFromPose(parentFromCamera),
      covariance,
      intrinsics: fit.intrinsics,
      depthCorrection,
      accuracy,
      findings,
    };
  }

  const answers = mounting.uses.map((fit) => answerOf(fit));
  return {
    answers,
    corrected: kinematics?.uses.map((fit) => answerOf(fit, kinematics.heldOut)),
    targetScale: mounting.targetScale ?? 1,
    budget: answers[0]?.accuracy ? budgetFor(answers[0].accuracy) : null,
    undetermined,
    ...(motion.open.length > 0 && solution.touchPoint && { touchPoint: solution.touchPoint }),
    scene: {
      targetMatrix: mounting.anchorFromTarget ? rowsFromPose(mounting.anchorFromTarget) : null,
      landmarks: [...mounting.landmarks],
    },
  };
}

function armCalibration(solution: Solution, answers: Answer[]): Pick<Calibration, 'kinematics'> {
  const { mounting, armFit } = solution;
  if (!mounting?.kinematics || !armFit || armFit.arm.joints === 'stand-in') return {};
  const { controller, actual, compliance, postures, rigid, improves, heldOut, heldOutWithout } = mounting.kinematics;
  const [heldOutMm, heldOutWithoutMm] = [heldOut, heldOutWithout].map((metres) => finiteOrNull(1000 * metres));
  return {
    kinematics: {
      controller,
      actual,
      compliance,
      postures,
      rigid,
      joints: armFit.arm.joints,
      kept: improves,
      heldOutMm,
      heldOutWithoutMm,
      answers,
    },
  };
}

const isFinite = ({ parentFromCamera, covariance }: Estimate): boolean =>
  [...rowsFromPose(parentFromCamera), ...covariance].flat().every(Number.isFinite);

function judged(answer: Unjudged, causes: readonly ScopedFinding[], { residuals }: Solution): Answer {
  const own = causes.flatMap(({ uses, ...finding }) => (!uses || uses.includes(answer.use) ? finding : []));
  const failures = own.filter(({ severity }) => severity === 'fail');
  // With three views, each is predicted from two, which says nothing.
  const isTooFew = answer.findings.some(({ code, severity }) => code === 'too-few-views' && severity === 'fail');
  const hidden = [
    ...(failures.length > 0 || isTooFew ? SYMPTOMS : []),
    ...(failures.some(({ code }) => code === 'frozen-pose') ? MOTION_CODES : []),
  ];
  const findings = bySeverity(
    [...own, ...answer.findings, ...skippedViews(residuals)].filter(({ code }) => !hidden.includes(code)),
  );
  return { ...answer, ...judge(findings, answer.accuracy, viewsWith(residuals, 'used').length), findings };
}

function underOlderName({ matrix, covariance, intrinsics, accuracy }: Answer): Calibration['withGivenIntrinsics'] {
  return (
    matrix && covariance && intrinsics && { matrix, covariance, intrinsics, heldOutMm: accuracy?.heldOutMm ?? null }
  );
}

/** `causes` come likeliest first. The findings about motion, the count of views, outliers and accuracy are added here. */
export function conclude(solution: Solution, causes: readonly ScopedFinding[]): Calibration {
  const { setup, options, residuals, mounting, intrinsics } = solution;
  const { use = 'refined' } = options;
  const used = viewsWith(residuals, 'used').length;
  const { corrected = [], ...figures } =
    mounting && used > viewsWith(residuals, 'rejected').length && isFinite(mounting)
      ? withFit(solution, mounting)
      : withoutFit(solution);
  const unanswered: Finding = { code: 'no-answer', severity: 'fail', ...missingAnswer(use, !intrinsics) };
  const answers = [
    ...figures.answers,
    ...(figures.answers.some((each) => each.use === use) ? [] : [withoutTransform(use, undefined, [unanswered])]),
  ].map((answer) => judged(answer, causes, solution));
  const { matrix, depthCorrection: _, ...chosen } = answerFor({ answers }, use)!;
  const ownMarkers = options.fixedIntrinsics ? undefined : answerFor({ answers }, 'own-markers');
  return {
    setup,
    estimator: options.estimator ?? 'graph',
    ...chosen,
    transform: { parent: setup === 'eye-in-hand' ? 'tool0' : 'base', child: 'camera_color_optical_frame', matrix },
    withGivenIntrinsics: ownMarkers ? underOlderName(ownMarkers) : null,
    views: {
      total: residuals.length,
      used,
      rejected: residuals.filter(({ status }) => status !== 'used').map(({ index }) => index),
    },
    ...figures,
    answers,
    ...armCalibration(
      solution,
      corrected.map((answer) =>
        judged(
          answer,
          causes.filter(({ code }) => code !== 'robot-kinematics'),
          solution,
        ),
      ),
    ),
    residuals,
  };
}
