/** What a simulated cell needs staged around the procedures, which are themselves the same as for a real one. */
import type { InterceptSettings } from '@shared/api/intercept';
import type { Cell } from './cell/cell';
import { targetOfPart } from './intercept/part-locator';
import type { Permit } from './permit';
import type { StoreView } from './run/recorder';

export interface ConveyorSettings extends InterceptSettings {
  /** Of the simulated belt, in m/s. */
  readonly beltSpeed?: number;
}

/** Some of the simulator's faults lie in the record of a view, such as a pose in the wrong units. */
export function storeWithFaults(cell: Cell): StoreView {
  return (session, view, picture, others) =>
    session.addView(cell.rig?.simulated?.misreport(view, session.views.length) ?? view, picture, others);
}

/** Does the operator's work in a simulated cell: brings the arm to the belt, and starts that when the test is ready. */
export async function withConveyor<Result>(
  cell: Cell,
  { part, id, beltSpeed }: ConveyorSettings,
  permit: Permit,
  test: (onReady?: () => void) => Promise<Result>,
): Promise<Result> {
  const conveyor = cell.connected.simulated?.conveyor;
  if (!conveyor) return test();
  const target = targetOfPart(part);
  await cell.moveTo(conveyor.posture, permit);
  let stopBelt: (() => void) | undefined;
  return test(() => (stopBelt = conveyor.start(target, id, beltSpeed))).finally(() => stopBelt?.());
}
