/** A whole calibration of the simulated cell, through the same driver and procedures as a real one. */
import { join } from 'node:path';
import { devicesSchema } from '@shared/api/cell-profile';
import { overallVerdict } from '@shared/calibration/cameras/result';
import type { Setup } from '@shared/robot/setup';
import { sixJoints, type Joints } from '@shared/robot/arm';
import type { Target } from '@shared/targets/target';
import { writeDurably } from '@main/platform/disk';
import type { Job } from '@main/platform/progress';
import { exportResult } from '@main/sessions/export';
import { openSession, type Session } from '@main/sessions/session';
import type { SimulatedCell } from '@main/simulator/cell';
import { newId, newProfile } from './cell/cell';
import { runToTheEnd } from './run/from-terminal';
import type { RunOptions } from './run/run';
import type { Solved } from './solver';
import { terminalPermit } from './terminal-permit';
import { withWorkstation, type Workstation } from './workstation';
import type { ArmCondition } from '@shared/robot/flaws';
import type { Mounting } from '@shared/robot/mounting';

export interface DemoRequest extends RunOptions {
  seed?: number;
  setup?: Setup;
  target?: Target;
  fault?: string;
  armErrors?: ArmCondition;
  mounting?: Mounting;
  /** Adds a second camera, with this setup. */
  secondCamera?: Setup;
  /** Hands-free, in place of the cell's ready-made waypoints. */
  auto?: boolean;
}

export interface Demo extends Solved {
  cell: SimulatedCell;
  /** From which the views were taken. */
  postures: Joints[];
  /** The files written beside the session. None for a failed result. */
  exports: string[];
}

const CLOCK_SPEED = 25;
/** ChArUco's markers say which way up it is, so only a plain board can be flipped. */
const FLIPPABLE: Target = { kind: 'chessboard', columns: 9, rows: 6, square: 0.025 };

async function writeExports(session: Session, { calibration, folder }: Solved): Promise<string[]> {
  if (overallVerdict(calibration) === 'fail') return [];
  const write = async (format: string): Promise<string> => {
    const path = join(folder, `calibration.${format}`);
    await writeDurably(path, (await exportResult(session, { format, use: calibration.use })).bytes);
    return path;
  };
  return [await write('urdf'), await write('yaml')];
}

/** Opens a simulated cell that is not saved, calibrates it, and leaves it connected. */
export async function calibrateSimulated(
  { cell, run }: Pick<Workstation, 'cell' | 'run'>,
  { seed, setup, target, fault, armErrors, mounting, auto, secondCamera, ...options }: DemoRequest,
  job: Job,
  clockSpeed = CLOCK_SPEED,
): Promise<Omit<Demo, 'exports' | 'postures'>> {
  const devices = devicesSchema.parse({ kind: 'simulated', seed, fault, armErrors, mounting, clockSpeed });
  job.report({ stage: 'Starting the simulated cell' });
  const board = target ?? (fault === 'target-flipped' ? FLIPPABLE : undefined);
  const otherCameras = secondCamera && [
    { name: 'second', setup: secondCamera, device: { kind: 'realsense' } as const },
  ];
  await cell.open(newProfile({ setup, target: board, devices, otherCameras }));
  const simulated = (await cell.connect()).simulated!;
  cell.override({ zone: simulated.zone, waypoints: simulated.waypoints.map((joints) => ({ id: newId(), joints })) });
  await run.start(auto ? 'auto' : 'waypoints', terminalPermit(cell, job.signal), options);
  return { ...(await runToTheEnd(run, job)), cell: simulated };
}

export function runDemo(request: DemoRequest, job: Job): Promise<Demo> {
  return withWorkstation(job.signal, async (station) => {
    const solved = await calibrateSimulated(station, request, job);
    const session = await openSession(solved.folder);
    // Some staged faults strip the joints from the views.
    const postures = session.views.map(
      ({ joints, waypoint = 0 }) => sixJoints(joints) ?? solved.cell.waypoints[waypoint],
    );
    return { ...solved, postures, exports: await writeExports(session, solved) };
  });
}
