/**
 * Several cameras of one run. Each is solved and diagnosed by itself first, so that a fault names its camera and spoils
 * no other. Those that are sound are then solved together.
 */
import { diagnose, type Diagnosed } from './calibrate';
import { fitCameras, type JoinedCamera, type JointFit } from './calibration/cameras/joint-graph';
import { movingMember, stillMember, type Board, type Member } from './calibration/cameras/member';
import { withCameras } from './calibration/cameras/result';
import { poseBetween, solutionOf, solveJoint, type JointSolution } from './calibration/cameras/solutions';
import { workingDistanceOf } from './calibration/solve-images';
import type { Problem } from './calibration/problem';
import type { Calibration, CameraCalibration, CameraPair, Finding } from './calibration/result';
import { residualsOf, type Solution, type ViewFit } from './calibration/solution';
import { error95 } from './diagnosis/accuracy';
import { withFindings } from './diagnosis/answers';
import { agreementOf, disagreeing, excessVariance, findRelativeKnock } from './diagnosis/cameras/agreement';
import * as say from './diagnosis/cameras/findings';
import { findShift, largestGroup, seesBoardStill, viewsSeen } from './diagnosis/cameras/ties';
import { imageFindings } from './diagnosis/causes/camera-faults';
import { applyFixes } from './diagnosis/causes/fixes';
import { conclude } from './diagnosis/conclude';
import { rowsFromMatrix, scaleMatrix } from './geometry/matrix';
import { renameFrames, rowsFromPose } from './geometry/pose';
import { anchorFromParent } from './robot/setup';
import { unlessSingular } from './optimize/normal-equations';
import { layoutOf } from './targets/layout';

/** All have the same target, options and robot poses. A view that a camera did not see has no points in its problem. */
export interface CameraProblem extends Problem {
  readonly name: string;
}

/** One camera on its way to a result. */
interface Case {
  readonly name: string;
  readonly problem: Problem;
  /** Absent for a camera that never moves against the board, and so cannot be solved by itself. */
  readonly alone?: Diagnosed;
  readonly causes: Finding[];
  member?: Member;
  joined?: Solution;
}

/** With more of the shared views in dispute than this, the rest prove nothing. */
const FEW_DISPUTED = 0.25;

const isSound = ({ causes }: Case): boolean => causes.every(({ severity }) => severity !== 'fail');
const indicesOf = (views: readonly { index: number }[]): number[] => views.map(({ index }) => index);

function casesOf(cameras: readonly CameraProblem[]): Case[] {
  const still = cameras.map(seesBoardStill);
  const moving = cameras.filter((camera, k) => !still[k] && viewsSeen(camera).length > 0);
  return cameras.map(({ name, ...given }, k) => {
    // What was measured by hand is the first camera's, and reaches the others through the joint graph.
    const problem =
      k === 0 ? given : { ...given, options: { ...given.options, axisOffset: undefined, touch: undefined } };
    if (still[k] && moving.length > 0 && moving.every(({ setup }) => setup !== given.setup)) {
      const { problem: fixed, findings } = applyFixes(problem);
      return { name, problem: fixed, causes: findings };
    }
    const alone = diagnose(problem);
    return { name, problem: alone.problem, alone, causes: [] };
  });
}

/** Whether its own fit may be built on. Too few views or too little motion do no harm once it is tied. */
function standsAlone({ solution, causes }: Diagnosed): boolean {
  const isFault = ({ severity, uses }: (typeof causes)[number]): boolean =>
    severity === 'fail' && (!uses || uses.includes('refined'));
  if (!solution.fit || !solution.mounting || causes.some(isFault)) return false;
  return !conclude(solution, []).answers[0].findings.some(({ code }) => code === 'inconsistent');
}

function refuseUntied(cases: readonly Case[]): void {
  const seeing = cases.filter(({ problem }) => viewsSeen(problem).length > 0);
  const tied = largestGroup(seeing, ({ problem }) => indicesOf(viewsSeen(problem)));
  const setup = tied.find(({ alone }) => alone)?.problem.setup;
  for (const each of seeing) {
    if (seeing.length > 1 && !tied.includes(each)) each.causes.push(say.notTied(each.name, 'unshared'));
    // A camera that has the wrong setup has a finding that says so.
    else if (each.alone && each.problem.setup !== setup && tied.every(({ alone }) => !alone || standsAlone(alone)))
      each.causes.push(say.notTied(each.name, 'other-board'));
  }
}

function admitStill(still: Case, board: Board | undefined, hasLead: boolean): void {
  const { name, problem, causes } = still;
  const refuse = (reason: say.UntiedReason): void => void causes.push(say.notTied(name, reason));
  if (!board || board.symmetries.length > 0) return refuse('no-board');
  if (problem.intrinsicsGuessed) return refuse('no-lens');
  if ((problem.options.estimator ?? 'graph') !== 'graph') return refuse('filter');
  const shift = findShift(problem);
  if (shift) return void causes.push(say.imageShifted(name, shift, problem.views.length));
  if (!hasLead) return refuse('no-lead');
  still.member = stillMember(problem, board);
  if (!still.member) refuse('no-pose');
}

/** The cases that go into the joint graph, each with its member. The first moves against the board. */
function admit(cases: readonly Case[]): Case[] {
  const [{ target, options }] = cases.map(({ problem }) => problem);
  const layout = layoutOf(target);
  const board = layout.kind === 'board' ? layout : undefined;
  const usable = cases.filter((each) => each.alone && isSound(each) && standsAlone(each.alone));
  const moving = largestGroup(
    usable.filter(({ problem }) => problem.setup === usable[0].problem.setup),
    ({ alone }) => indicesOf(alone!.solution.residuals.filter(({ status }) => status === 'used')),
  );
  const still = cases.filter((each) => !each.alone && isSound(each));
  for (const each of still) admitStill(each, board, moving.length > 0);
  const admitted = [...moving, ...still.filter(({ member }) => member)];
  const isFilter = (options.estimator ?? 'graph') !== 'graph';
  const joins = board && !isFilter && admitted.length > 1;
  for (const each of usable) {
    if (cases.length > 1 && !(joins && moving.includes(each)))
      each.causes.push(say.solvedAlone(isFilter ? 'filter' : board ? 'unusable' : 'no-board'));
  }
  if (!joins) return [];
  for (const each of moving) {
    const { fit, intrinsics } = each.alone!.solution;
    const holds = intrinsics === each.problem.intrinsics;
    each.member = movingMember(each.problem, fit!, moving[0].alone!.solution.fit!, board, holds);
  }
  return admitted;
}

/** Undefined if the cameras cannot be solved together. Their causes then say why. */
function fitTogether(cases: readonly Case[], mayLeaveOut = true): JointFit | undefined {
  const members = cases.map(({ member }) => member!);
  const fit = unlessSingular(() => fitCameras(members));
  const disputed = fit ? indicesOf(disagreeing(fit)) : [];
  if (fit && disputed.length === 0) return fit;
  const knock = fit && mayLeaveOut ? findRelativeKnock(members) : undefined;
  if (knock) {
    const suspects = cases.filter(({ member }) => knock.suspects.includes(member!));
    const names = suspects.map(({ name }) => name);
    for (const { causes, problem } of suspects) causes.push(say.knockBetween(names, knock, problem.views.length));
    const rest = cases.filter((each) => !suspects.includes(each));
    if (rest.length > 1 && rest[0].alone) return fitTogether(rest);
    for (const { causes, alone } of rest) if (alone) causes.push(say.solvedAlone('unusable'));
    return undefined;
  }
  if (fit && mayLeaveOut && disputed.length <= FEW_DISPUTED * agreementOf(fit).length) {
    for (const each of cases.filter(({ alone }) => alone))
      each.member = { ...each.member!, images: each.member!.images.filter(({ index }) => !disputed.includes(index)) };
    if (cases.every(({ member }) => member!.images.length > 0)) return fitTogether(cases, false);
  }
  const moving = cases.filter(({ alone }) => alone);
  const names = cases.map(({ name }) => name);
  for (const { causes } of moving) causes.push(say.camerasDisagree(names, disputed));
  return undefined;
}

/** The views that showed the camera the board, for the joint fit to overrule. */
function leftOut({ alone }: Case): ViewFit[] {
  return (alone?.solution.residuals ?? []).flatMap(({ index, status, rmsPx, heldOutMm }) => {
    if (status !== 'used' && status !== 'rejected') return [];
    const heldOut = status === 'rejected' && heldOutMm !== null ? heldOutMm / 1000 : undefined;
    return { index, used: false, rmsPx: rmsPx ?? undefined, heldOut };
  });
}

function pairsOf(joint: JointSolution, caseOf: (camera: JoinedCamera) => Case): CameraPair[] {
  const { fit, answer } = joint;
  const excess = excessVariance(fit);
  const seenBy = (camera: JoinedCamera): number[] =>
    indicesOf(camera.member.alone ? camera.member.images : viewsSeen(camera.member.problem));
  return fit.cameras.flatMap((parent, k) =>
    fit.cameras
      .slice(k + 1)
      .filter(({ member }) => member.problem.setup === parent.member.problem.setup)
      .map((child): CameraPair => {
        const between = poseBetween(joint, parent, child);
        const covariance = rowsFromMatrix(scaleMatrix(between.covariance, excess));
        const distance = workingDistanceOf({ ...fit, images: child.images });
        return {
          parent: caseOf(parent).name,
          child: caseOf(child).name,
          matrix: rowsFromPose(between.pose),
          covariance,
          intrinsics: [answer.values.get(parent.member.lens), answer.values.get(child.member.lens)],
          error95Mm: 1000 * error95({ parentFromCamera: renameFrames(between.pose), covariance }, distance),
          sharedViews: seenBy(parent).filter((index) => seenBy(child).includes(index)).length,
        };
      }),
  );
}

function resultOf({ name, problem, alone, causes, joined }: Case): CameraCalibration {
  if (alone) {
    const all = [...alone.causes.map((finding) => say.naming(name, finding)), ...causes];
    return { name, ...conclude(joined ?? alone.solution, all) };
  }
  if (joined) {
    return {
      name,
      ...say.adviseStill(
        conclude(joined, [...causes, ...imageFindings(problem, joined.residuals), say.SEEN_IN_ONE_PLACE]),
      ),
    };
  }
  const { setup, options, intrinsics, views } = problem;
  const fits = viewsSeen(problem).map(({ index }) => ({ index, used: true }));
  const residuals = residualsOf(views.length, fits, (index) => options.excludedViews?.includes(index));
  const mounts = fits.map(({ index }) => anchorFromParent(setup, views[index].baseFromFlange));
  const why = causes.some(({ severity }) => severity === 'fail') ? [] : [say.notTied(name, 'no-lead')];
  return { name, ...conclude({ setup, options, intrinsics, residuals, mounts }, [...causes, ...why]) };
}

/** Poor data give a verdict of `fail` for the cameras that they concern, never an exception. */
export function calibrateCameras(cameras: readonly CameraProblem[]): Calibration {
  const cases = casesOf(cameras);
  refuseUntied(cases);
  const admitted = admit(cases);
  const fit = admitted.length > 0 ? fitTogether(admitted) : undefined;
  const joint = fit && solveJoint(fit);
  const caseOf = ({ member }: JoinedCamera): Case => cases.find((each) => each.member === member)!;
  for (const camera of fit?.cameras ?? []) caseOf(camera).joined = solutionOf(joint!, camera, leftOut(caseOf(camera)));
  const results = cases.map(resultOf);
  const failed = results.filter(({ verdict }) => verdict === 'fail');
  return withCameras(
    results.map((each) =>
      failed.length && !failed.includes(each) ? withFindings(each, failed.map(say.otherFailed)) : each,
    ),
    joint && pairsOf(joint, caseOf),
  );
}
