/**
 * Whether cameras that each make sense alone also agree with each other. They see the board far more exactly than the
 * robot places it, so this shows a knock, or an image taken too late, that no single camera can show.
 */
import {
  fitCameras,
  middlePose,
  type JoinedCamera,
  type JointFit,
  type Remount,
} from '@shared/calibration/cameras/joint-graph';
import type { Member } from '@shared/calibration/cameras/member';
import { gainOver } from '@shared/calibration/graph/hand-eye';
import { compose, invert, poseDifference, poseGap, type Pose } from '@shared/geometry/pose';
import { indexOfLeast, mean, sum } from '@shared/geometry/statistics';
import { groupBy, range } from '@shared/lists';
import { unlessSingular } from '@shared/optimize/normal-equations';
import { poseVariable } from '@shared/optimize/variable';

export interface ViewAgreement {
  readonly index: number;
  /** What it costs the view's images to share one pose of the board, and the degrees of freedom of that. */
  readonly chiSquare: number;
  readonly degrees: number;
  /** How far that moves the points of the worst image. */
  readonly pixels: number;
}

/** A view's cameras disagree beyond both this χ² for each degree of freedom, and this many pixels. */
const DISAGREE = { ratio: 10, pixels: 0.2 };
const FEWEST_EACH_SIDE = 2;
/** In log-likelihood: by so much must the robot's poses prefer one camera as the one that moved. */
const CLEARLY_LIKELIER = 5;

/** Of the views that several cameras saw. */
export function agreementOf({ cameras, values }: JointFit): ViewAgreement[] {
  const misfits = cameras.flatMap(({ member, images }) =>
    member.images.flatMap(({ index, misfit }, k) =>
      misfit ? { index, ...misfit(images.residualsAt(values)[k]) } : [],
    ),
  );
  return [...groupBy(misfits, ({ index }) => index)]
    .filter(([, all]) => all.length > 1)
    .map(([index, all]) => ({
      index,
      chiSquare: sum(all.map(({ chiSquare }) => chiSquare)),
      degrees: 6 * (all.length - 1),
      pixels: Math.sqrt(Math.max(0, ...all.map(({ pixels }) => pixels))),
    }))
    .sort((a, b) => a.index - b.index);
}

export const disagreeing = (fit: JointFit): ViewAgreement[] =>
  agreementOf(fit).filter(
    ({ chiSquare, degrees, pixels }) => chiSquare > DISAGREE.ratio * degrees && pixels > DISAGREE.pixels,
  );

/** How many times the noise of the images the cameras' disagreement is, beyond chance. At least 1. */
export function excessVariance(fit: JointFit): number {
  const views = agreementOf(fit);
  const degrees = sum(views.map((view) => view.degrees));
  const ratio = sum(views.map(({ chiSquare }) => chiSquare)) / degrees;
  return degrees > 0 ? Math.max(1, ratio / (1 + 2 * Math.sqrt(2 / degrees))) : 1;
}

/** The view from which on the pose between two cameras differs most from that before, by a two-sample test. */
function likeliestStep(a: Member, b: Member): { view: number; score: number }[] {
  const shared = b.images.flatMap(({ index, cameraFromTarget: own }) => {
    const other = a.images.find((image) => image.index === index)?.cameraFromTarget;
    return other ? { index, own, other } : [];
  });
  const count = shared.length;
  if (count < 2 * FEWEST_EACH_SIDE) return [];
  const usual = middlePose(shared.map(({ own, other }) => compose(own, invert(other))));
  const gaps = shared.map(({ own, other }) => poseDifference(own, compose(usual, other)));
  const axes = range(0, 6).map((axis) => {
    const along = gaps.map((gap) => gap[axis]);
    const middle = mean(along);
    const deviation = Math.sqrt(mean(along.map((value) => (value - middle) ** 2))) || 1;
    return along.map((value) => (value - middle) / deviation);
  });
  return range(FEWEST_EACH_SIDE, count + 1 - 2 * FEWEST_EACH_SIDE).map((split) => ({
    view: shared[split].index,
    score: (sum(axes.map((along) => sum(along.slice(split)) ** 2)) * count) / (split * (count - split)),
  }));
}

export interface RelativeKnock {
  /** Two, where the robot's poses are too rough to tell which of them moved. */
  readonly suspects: readonly Member[];
  /** The index of the first view that shows it. */
  readonly view: number;
  readonly metres: number;
  readonly radians: number;
}

/** Proven if the cameras agree in every view once one of them is given a second pose. */
export function findRelativeKnock(members: readonly Member[]): RelativeKnock | undefined {
  const moving = members.filter(({ alone }) => alone);
  const steps = moving.flatMap((a, k) =>
    moving.slice(k + 1).flatMap((b) => likeliestStep(a, b).map((step) => ({ ...step, pair: [a, b] }))),
  );
  if (steps.length === 0) return undefined;
  const { view, pair } = steps[indexOfLeast(steps.map(({ score }) => -score))];
  const proven = pair.flatMap((member) => {
    const remount: Remount = { member, view, mount: poseVariable() };
    const fit = unlessSingular(() => fitCameras(members, remount));
    if (!fit || disagreeing(fit).length > 0) return [];
    const { mount } = fit.cameras.find((camera: JoinedCamera) => camera.member === member)!;
    const [before, after]: Pose[] = [mount, remount.mount].map((each) => fit.values.get(each));
    return { member, fit, ...poseGap(before, after) };
  });
  if (proven.length === 0) return undefined;
  const lead = proven.length > 1 ? gainOver(proven[1].fit, proven[0].fit) : Infinity;
  const likely = Math.abs(lead) < CLEARLY_LIKELIER ? proven : [proven[lead > 0 ? 0 : 1]];
  return { suspects: likely.map(({ member }) => member), view, metres: likely[0].metres, radians: likely[0].radians };
}
