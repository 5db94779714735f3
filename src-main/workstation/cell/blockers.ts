/** Why the operator cannot go on from each step of the guided flow yet. */
import type { Advice, CellState } from '@shared/api/cell';
import { confirmedUp, type CellProfile } from '@shared/api/cell-profile';
import type { RunMode } from '@shared/api/run';
import type { Vec3 } from '@shared/geometry/vector';
import { OTHER_MOUNTING } from '@shared/planning/path-check';
import { FEWEST_VIEWS } from '@shared/planning/variety';
import { contradicts, describeMounting, isSameUp, upOf } from '@shared/robot/mounting';

type Known = Omit<CellState, 'blockers'>;

export const NO_CELL: Advice = { message: 'No cell is open.', remedy: 'Open a saved cell, or try the simulated one.' };
export const NOT_CONNECTED: Advice = {
  message: 'The robot and the camera are not connected.',
  remedy: 'Press Connect on the Cell step.',
};
export const NO_ZONE: Advice = {
  message: 'The arm has no work zone yet, and does not move without one.',
  remedy: 'Set and confirm the work zone on the Teach step.',
};
export const TYPED_ROBOT: Advice = {
  message: 'Boresight has no control of this robot, so it cannot move it.',
  remedy: 'Capture by hand: move the arm with its pendant or its own program.',
};

function cellBlocker({ profile, connection, failure, link, robot, camera, otherCameras }: Known): Advice | null {
  if (!profile) return NO_CELL;
  if (connection === 'connecting')
    return { message: 'Connecting to the robot and the camera.', remedy: 'Wait a moment.' };
  if (connection === 'disconnected') return failure ?? NOT_CONNECTED;
  if (robot?.connected === false) {
    return robot.obstacle ?? { message: 'The link to the robot is down.', remedy: 'Check its network cable.' };
  }
  if (link?.kind === 'ros' && link.trouble) return link.trouble;
  const lost = profile.otherCameras?.find((_, k) => !otherCameras?.[k]?.connected);
  if (lost) return { message: `The camera "${lost.name}" is sending no pictures.`, remedy: 'Check its cable.' };
  return camera?.connected ? null : { message: 'The camera is sending no pictures.', remedy: 'Check its cable.' };
}

function boardBlocker({ target, otherCameras }: CellProfile): Advice | null {
  if (otherCameras?.length && target.kind === 'natural') {
    return {
      message: 'Several cameras need a printed target.',
      remedy: 'Choose a board, or remove the other cameras.',
    };
  }
  if (target.kind !== 'colour' || target.colours.length > 0) return null;
  return { message: 'No colour has been taught.', remedy: 'Drag a box over each landmark in the live image.' };
}

/** Why no path can be checked for this cell. `reportedUp` is the controller's own setting. */
export function mountingBlocker({ devices, zone }: CellProfile, reportedUp: Vec3 | undefined): Advice | null {
  const up = confirmedUp(devices);
  if (!up) {
    return {
      message: 'Boresight does not know how the arm is mounted, and does not move it until it does.',
      remedy: 'Press Mounting on the Cell step, and confirm floor, wall or ceiling.',
    };
  }
  if (reportedUp && contradicts(reportedUp, up)) {
    return {
      message: `This cell says that the arm is mounted ${describeMounting(up)}. Its controller says ${describeMounting(reportedUp)}.`,
      remedy: 'Correct the one that is wrong: Mounting on the Cell step, or the mounting on the pendant.',
    };
  }
  return zone && !isSameUp(up, upOf(zone)) ? OTHER_MOUNTING : null;
}

/** Why Boresight cannot move the arm now. */
function moveBlocker(profile: CellProfile, robot: Known['robot']): Advice | null {
  if (!robot) return TYPED_ROBOT;
  if (robot.readOnly) {
    return { message: 'The robot is connected read-only.', remedy: 'Capture by hand, or switch read-only off.' };
  }
  return mountingBlocker(profile, robot.reportedUp) ?? (profile.zone ? (robot.obstacle ?? null) : NO_ZONE);
}

function teachBlocker(profile: CellProfile, robot: Known['robot']): Advice | null {
  const { waypoints } = profile;
  const unmounted = robot?.readOnly === false && mountingBlocker(profile, robot.reportedUp);
  if (unmounted) return unmounted;
  if (robot?.readOnly === false && waypoints.length < FEWEST_VIEWS) {
    const message = `A run needs at least ${FEWEST_VIEWS} waypoints, and this cell has ${waypoints.length}.`;
    return { message, remedy: 'Move the arm to a new view of the board, and press the space bar.' };
  }
  return moveBlocker(profile, robot);
}

export function blockersOf(state: Known): CellState['blockers'] {
  const cell = cellBlocker(state);
  if (cell || !state.profile) return { cell, board: cell, teach: cell };
  const board = boardBlocker(state.profile);
  return { cell, board, teach: board ?? teachBlocker(state.profile, state.robot) };
}

/** Why a run of this kind cannot start. */
export function runBlocker(
  { blockers, profile, robot, camera }: CellState,
  mode: RunMode,
  use = profile?.use,
): Advice | null {
  const blocker =
    mode === 'auto'
      ? (blockers.board ?? (profile ? moveBlocker(profile, robot) : NO_CELL))
      : blockers[mode === 'waypoints' ? 'teach' : 'board'];
  if (blocker || profile?.intrinsics || camera?.intrinsics) return blocker;
  if (use && use !== 'refined') {
    return {
      message: "The cell's software measures with the camera's own lens values, and this camera does not report them.",
      remedy:
        "Give the cell the lens values that your software uses, or choose Boresight's lens values on the Cell step.",
    };
  }
  if (mode !== 'auto') return null;
  return {
    message: 'To choose its own views, Boresight must know the lens, and this camera does not report it.',
    remedy: 'Give the cell its intrinsics, or teach waypoints instead.',
  };
}
