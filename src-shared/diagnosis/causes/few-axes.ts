/** The faults that only a robot with few axes has: an axis that counts the other way, and a gantry's scale and squareness. */
import type { Effect, HandEyeFit } from '@shared/calibration/graph/hand-eye';
import type { Finding } from '@shared/calibration/result';
import { displacedPose } from '@shared/factors/pose-expression';
import { matrixFromRows } from '@shared/geometry/matrix';
import { toDegrees } from '@shared/geometry/units';
import { centroid, subtract } from '@shared/geometry/vector';
import { deviationsOf } from '@shared/optimize/optimise';
import { vectorVariable } from '@shared/optimize/variable';
import { axesOf } from '@shared/robot/axes';
import { OTHER_SETUP } from '@shared/robot/setup';
import { agreementAsItIs, agreementOf, type Agreement } from './agreement';
import { corrected, fixOf, SETUP_WORDS } from './corrections';
import { isProven, SOUND } from './misreadings';
import { pairedViews, type Recording } from './recording';
import { tryEffect } from './trial';

const REVERSED_ON_SCARA: Record<string, Pick<Finding, 'message' | 'remedy'>> = {
  'negate:r': {
    message: 'R counts the other way: the poses agree with the camera only if R is a turn from Y towards X.',
    remedy: 'Choose the pose format with the other direction of R (--pose-format scara or scara-cw).',
  },
  'negate:z': {
    message:
      "The robot's Z counts the other way, as one that grows downwards does. Or else the camera's side is mirrored.",
    remedy: "If Z grows downwards, change its sign in the poses, and in the cell's software too.",
  },
};

export function reversedAxisFindings(recording: Recording, given: Agreement): Finding[] {
  const views = pairedViews(recording);
  const axes = axesOf(views.map(({ baseFromFlange }) => baseFromFlange));
  if (axes === 6 || given.disagreement < 4 * SOUND) return [];
  const agreement = recording.sizeUnknown ? agreementOf : agreementAsItIs;
  const mends = (correction: string): boolean =>
    isProven(agreement(corrected(recording, [correction])).disagreement, given, views.length);
  if (axes === 4) {
    const [correction] = Object.keys(REVERSED_ON_SCARA).filter(mends);
    if (!correction) return [];
    return [{ code: 'mirrored', severity: 'fail', ...REVERSED_ON_SCARA[correction], fix: fixOf([correction], 0) }];
  }
  if (!mends('negate:z')) return [];
  // To move the target one way is to move the camera the other, so the two causes fit alike, and no fix is offered.
  return [
    {
      code: 'mirrored',
      severity: 'fail',
      message: `The gantry's moves and the camera's are mirror images. Either this is ${SETUP_WORDS[OTHER_SETUP[recording.setup]].replace('wrist', 'gantry')}, or one of the gantry's axes counts the other way, as a Z that grows downwards does. The data cannot tell which.`,
      remedy:
        "Check where the camera is. If that is right, change the sign of one axis in the poses, and in the cell's software too.",
    },
  ];
}

/** The true position is the reported one plus (sY y + xy x) along Y, and (sZ z + xz x + yz y) along Z. X is the reference. */
const GEOMETRY = vectorVariable(5);
const PARTS = ['Y', 'Z', 'X and Y', 'X and Z', 'Y and Z'];
const PRIOR_DEVIATION = 0.02;
/** As fractions or radians: what is known worse than the first is not reported, and a flaw under the second is none. */
const [SHOWN, NOTABLE] = [0.004, 0.002];
/** In standard deviations. */
const CLEAR = 4;
const FEWEST_VIEWS = 8;

function geometryEffect({ graph }: HandEyeFit): Effect {
  const middle = centroid(graph.views.map(({ reported }) => reported.translation));
  const still = [0, 0, 0, 0, 0];
  return {
    variable: GEOMETRY,
    deviations: still.map(() => PRIOR_DEVIATION),
    apply(view) {
      const [x, y, z] = subtract(view.reported.translation, middle);
      const twists = matrixFromRows([still, [y, 0, x, 0, 0], [0, z, 0, x, y], still, still, still]);
      return { ...view, baseFromFlange: displacedPose(view.baseFromFlange, GEOMETRY, twists) };
    },
  };
}

function partInWords(part: number, value: number, deviation: number): string {
  if (part < 2)
    return `${PARTS[part]} travels ${(100 + 100 * value).toFixed(2)} ± ${(100 * deviation).toFixed(2)}% as far as X`;
  return `${PARTS[part]} meet at ${(90 - toDegrees(value)).toFixed(2)} ± ${toDegrees(deviation).toFixed(2)}°`;
}

/** What all three axes have in common cannot be told from the target's size, so each is measured against X. */
export function gantryFindings(fit: HandEyeFit): Finding[] {
  const { views } = fit.graph;
  const isGantry = views.length >= FEWEST_VIEWS && axesOf(views.map(({ reported }) => reported)) === 3;
  const trial = isGantry && tryEffect(fit, geometryEffect(fit));
  if (!trial) return [];
  const shown = deviationsOf(trial.fit, GEOMETRY)
    .map((deviation, part) => ({ part, deviation, value: trial.value[part] }))
    .filter(({ deviation }) => deviation < SHOWN);
  if (shown.length === 0) return [];
  const flawed = shown.filter(({ value, deviation }) => Math.abs(value) > Math.max(NOTABLE, CLEAR * deviation));
  const inWords = (some: typeof shown): string =>
    some.map(({ part, value, deviation }) => partInWords(part, value, deviation)).join('; ');
  const others = shown.filter((each) => !flawed.includes(each));
  const rest = others.length ? `${flawed.length ? ' Also, ' : ''}${inWords(others)}.` : '';
  return [
    {
      code: 'gantry-geometry',
      severity: flawed.length ? 'warn' : 'info',
      message: flawed.length
        ? `The gantry is out of true: ${inWords(flawed)}.${rest}`
        : `The gantry's scale and squareness, as the camera measures them: ${rest}`,
      remedy: flawed.length
        ? 'Check the lens values. Then square the axes or correct their scale in the controller, and record again. This result does not correct the gantry.'
        : 'Nothing needs doing. An error that all three axes share shows as a wrong size of the target.',
    },
  ];
}
