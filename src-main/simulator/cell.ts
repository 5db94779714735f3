/** The simulated cell as the rest of Boresight sees it: a robot's address and a camera, and nothing of the truth. */
import type { Setup } from '@shared/robot/setup';
import { DEFAULT_TARGET } from '@shared/targets/spec';
import type { Camera } from '@main/devices/camera';
import type { RobotAddress } from '@main/devices/robot';
import { realClock, type Clock } from '@main/platform/clock';
import { SimulatedCamera } from './camera';
import { startController } from './controller/controller';
import { Conveyor } from './conveyor';
import { OtherCamera } from './other-camera';
import { Production } from './production';
import { createScenario, type Scenario, type ScenarioOptions } from './scenario';
import { keepTruth } from './truth';

export { startSimulatedDrive } from './drives/simulated-drive';
export { FAULTS } from './faults';

export interface SimulatedCellOptions extends ScenarioOptions {
  readonly clock?: Clock;
  readonly otherCameras?: readonly { readonly setup: Setup }[];
}

export interface SimulatedCell extends Pick<Scenario, 'waypoints' | 'zone' | 'misreport'> {
  readonly address: RobotAddress;
  readonly camera: Camera;
  readonly otherCameras: readonly Camera[];
  readonly production: Pick<Production, 'work' | 'bump' | 'bumps'>;
  readonly conveyor: Pick<Conveyor, 'posture' | 'start'>;
  close(): Promise<void>;
}

export async function startSimulatedCell(options: SimulatedCellOptions = {}): Promise<SimulatedCell> {
  const { clock = realClock } = options;
  const { world, cameraInfo, start, waypoints, zone, misreport } = createScenario(options);
  const { model, up } = world.arrangement.arm;
  const controller = await startController({ model, up, clock, joints: start });
  controller.setTcp([0, 0, zone.tool.length, 0, 0, 0]);
  const production = new Production(world, controller, clock, waypoints, options.target ?? DEFAULT_TARGET);
  const conveyor = new Conveyor(world, clock);
  const camera = new SimulatedCamera(
    cameraInfo,
    (time) => ({
      stage: world.stage,
      placements: world.placements(controller.jointsAt(time - production.cameraLag), time),
    }),
    clock,
    world.arrangement.seed,
  );
  const others = (options.otherCameras ?? []).map(({ setup }, place) => new OtherCamera(world, setup, place));
  const otherCameras = others.map(
    (other, place) =>
      new SimulatedCamera(
        { ...cameraInfo, serial: `${cameraInfo.serial}-${place + 2}`, intrinsics: other.lens },
        (time) => ({ stage: other.stage, placements: other.placements(controller.jointsAt(time), time) }),
        clock,
        -world.arrangement.seed - 1000 * (place + 1),
      ),
  );
  const close = async (): Promise<void> =>
    void (await Promise.all([camera, ...otherCameras, controller].map((each) => each.close())));
  const { address } = controller;
  const cell = { address, camera, otherCameras, production, conveyor, waypoints, zone, misreport, close };
  keepTruth(cell, { world, controller, camera, conveyor, others });
  return cell;
}
