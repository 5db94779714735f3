/** The stored calibration that a check is made against. */
import type { CellProfile } from '@shared/api/cell-profile';
import { namingCamera } from '@shared/calibration/cameras/result';
import type { Calibration } from '@shared/calibration/result';
import type { Intrinsics } from '@shared/camera/intrinsics';
import type { ReportingCamera } from '@shared/camera/lens-change';
import { answerFor, type Use } from '@shared/diagnosis/answers';
import { appliedAnswer, type AppliedAnswer } from '@shared/diagnosis/measuring';
import { DEFAULT_TOLERANCE } from '@shared/diagnosis/verdict';
import { InputError } from '@shared/errors';
import type { Landmark } from '@shared/calibration/estimate';
import type { View } from '@shared/calibration/problem';
import { viewOf, type OtherCamera } from '@shared/formats/session';
import { sceneOf, type Scene } from '@shared/planning/views/scene';
import { sortViews } from '@shared/planning/views/situation';
import { sixJoints, type Joints } from '@shared/robot/arm';
import type { Target } from '@shared/targets/target';
import { openSession, resultOf, type Session } from '@main/sessions/session';
import { listSessions, sessionFolder } from '@main/sessions/store';
import type { Summary } from '@main/sessions/summary';
import type { Services } from '@main/workstation/services';
import { readService } from './service';
import { haveSameLengths } from '@shared/robot/ur/models';

/** A further camera of the calibration, which the cell still has. Its lens values are the calibration's. */
export type StoredOther = OtherCamera & Pick<Stored, 'answer' | 'refined'> & { readonly intrinsics: Intrinsics };

export interface Stored {
  readonly sessionId: string;
  /** The result's number. */
  readonly result: number;
  readonly calibration: Calibration;
  /** That of the cell's use: the one that is checked. */
  readonly answer: AppliedAnswer;
  /** The best that is known of the real camera. `scene` is by this one. */
  readonly refined: AppliedAnswer;
  /** The one it was made with. */
  readonly target?: Target;
  /** As it was then. */
  readonly camera?: ReportingCamera;
  readonly scene: Scene;
  readonly landmarks: readonly Landmark[];
  /** From which its views saw the target. None if it was recorded elsewhere: they would lead somewhere else here. */
  readonly postures: readonly Joints[];
  /** Those that saw the target. */
  readonly views: readonly View[];
  readonly tolerance: number;
  /** Only for a calibration of several cameras. */
  readonly cameraName?: string;
  readonly others: readonly StoredOther[];
}

export interface StoredChoice {
  /** Whether the further cameras are to be checked too. */
  withOthers?: boolean;
  /** Of the session. If absent: the calibration in service, or else the cell's newest usable one. */
  folder?: string;
  /** Each of these two is the first that is known of: this one, the cell's, the session's. */
  tolerance?: number;
  use?: Use;
}

/** A check has a tolerance of its own, and judges by that. */
const TOLERATED = ['out-of-tolerance'];

/** A summary's verdict is for the use that the result was solved with, and another's may be better. */
async function isUsable(home: string, { id, verdict, transform }: Summary, use?: Use): Promise<boolean> {
  if (verdict !== 'fail' || !use || !transform?.matrix) return verdict === 'pass' || verdict === 'warn';
  const { calibration } = resultOf(await openSession(sessionFolder(home, id)));
  return (calibration.cameras ?? [calibration]).every((each) => (answerFor(each, use)?.verdict ?? 'fail') !== 'fail');
}

/** Of the open cell, newest first. */
export async function usableSessions(
  { home, cell }: Services<'home' | 'cell'>,
  use = cell.profile.use,
): Promise<Summary[]> {
  const { id, setup, devices } = cell.profile;
  // Pose pairs hold no target to look at, and a simulated cell may have been given real devices since.
  const canBeChecked = ({ target, source }: Summary): boolean =>
    !!target && (source === 'simulated') === (devices.kind === 'simulated');
  const ofCell = (await listSessions(home)).filter(
    (each) => each.cell?.id === id && each.setup === setup && canBeChecked(each),
  );
  const usable = await Promise.all(ofCell.map((each) => isUsable(home, each, use)));
  return ofCell.filter((_, index) => usable[index]).sort((a, b) => b.created.localeCompare(a.created));
}

async function newestFolder(services: Services<'home' | 'cell'>, use?: Use): Promise<string> {
  const [newest] = await usableSessions(services, use);
  if (newest) return sessionFolder(services.home, newest.id);
  throw new InputError(
    `"${services.cell.profile.name}" has no calibration to check.`,
    'Calibrate it first, or name a session.',
  );
}

/** A check that passed must hold for the whole cell and the whole calibration, so the two need the same cameras. */
function othersOf(
  { manifest, id }: Session,
  { cameras = [] }: Calibration,
  profile: CellProfile,
  use: Use,
): StoredOther[] {
  const [stored, present] = [manifest.otherCameras ?? [], profile.otherCameras ?? []];
  const described = (all: readonly { name: string; setup: string }[]): string =>
    all
      .map(({ name, setup }) => `"${name}" (${setup})`)
      .sort()
      .join(', ') || 'none';
  if (described(stored) !== described(present)) {
    throw new InputError(
      `The further cameras of session ${id} are ${described(stored)}, and this cell's are ${described(present)}.`,
      'Give the cell the same cameras under the same names, or calibrate it again.',
    );
  }
  return stored.map((other, k) => {
    try {
      const [answer, refined] = [use, 'refined' as const].map((each) => appliedAnswer(cameras[k + 1], each, TOLERATED));
      return { ...other, answer, refined, intrinsics: refined.intrinsics };
    } catch (error) {
      throw namingCamera(other.name, error);
    }
  });
}

/** A named session stands for its latest result. */
export async function loadStored(
  services: Services<'home' | 'cell'>,
  { folder, tolerance, use, withOthers }: StoredChoice,
): Promise<Stored> {
  const service = folder ? undefined : await readService(services.home, services.cell.profile.id);
  const session = await openSession(
    folder ?? (service ? sessionFolder(services.home, service.sessionId) : await newestFolder(services, use)),
  );
  const { calibration, number } = resultOf(session, service?.result);
  const { setup, scene } = calibration;
  const { profile } = services.cell;
  const { good } = sortViews(session.views.map(viewOf));
  if (!scene?.landmarks.length || good.length === 0) {
    throw new InputError(
      `Session ${session.id} holds no calibration from images.`,
      'Name another session, or calibrate again.',
    );
  }
  if (setup !== profile.setup) {
    throw new InputError(
      `Session ${session.id} is for ${setup}, and this cell is ${profile.setup}.`,
      'Name a session of this cell.',
    );
  }
  if ((session.manifest.source === 'simulated') !== (profile.devices.kind === 'simulated')) {
    throw new InputError(
      `Of session ${session.id} and this cell, one is simulated and one is real.`,
      'Calibrate this cell first.',
    );
  }
  const points = scene.landmarks.map(({ position }) => position);
  const answer = appliedAnswer(calibration, use ?? service?.use ?? profile.use ?? calibration.use, TOLERATED);
  const refined = appliedAnswer(calibration, 'refined', TOLERATED);
  const { intrinsics, parentFromCamera } = refined;
  const { arm, cell, tolerance: stated } = session.manifest;
  const isSameArm =
    session.manifest.source !== 'imported' &&
    cell?.id === profile.id &&
    !!arm &&
    !!services.cell.rig?.robot &&
    haveSameLengths(arm.model, services.cell.arm.model);
  return {
    sessionId: session.id,
    result: number,
    calibration,
    answer,
    refined,
    target: session.manifest.target,
    camera: session.manifest.camera,
    scene: sceneOf({ setup, target: profile.target, intrinsics, parentFromCamera, points }, good[0].baseFromFlange),
    landmarks: scene.landmarks,
    postures: isSameArm
      ? good.flatMap(({ joints }) => [sixJoints(joints)].filter((posture) => posture !== undefined))
      : [],
    views: good,
    tolerance: tolerance ?? profile.tolerance ?? stated ?? DEFAULT_TOLERANCE,
    cameraName: session.manifest.cameraName,
    others: withOthers ? othersOf(session, calibration, profile, answer.use) : [],
  };
}
