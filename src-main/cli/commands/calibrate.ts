import { InvalidArgumentError } from 'commander';
import { SETUPS, type Setup } from '@shared/robot/setup';
import type { CommandDefinition } from '@main/cli/command';
import { outOption, setupOption, targetOf, targetOption } from '@main/cli/options';
import { addRosFlags, rosChoiceOf, type RosFlags } from '@main/cli/ros-options';
import { addSolveFlags, lengthOf, solveOptionsOf, type SolveFlags } from '@main/cli/solve-options';
import type { CameraFolder } from '@main/workstation/import/cameras';

interface Options extends SolveFlags, RosFlags {
  target?: string;
  setup?: Setup;
  camera?: CameraFolder[];
  images?: string;
  poses?: string;
  poseFormat?: string;
  intrinsics?: string;
  registration?: string;
  depthUnit?: string;
  ignoreExif?: boolean;
  arm?: string;
  joints?: string;
  out?: string;
}

function addCamera(text: string, earlier: CameraFolder[] = []): CameraFolder[] {
  const [, name, folder, stated] = /^([^=]+)=(.+?)(?:,(eye[^,/\\]*))?$/.exec(text) ?? [];
  const setup = SETUPS.find((each) => each === stated);
  if (name && setup === stated) return [...earlier, { name, folder, setup }];
  throw new InvalidArgumentError(`Give NAME=SUBFOLDER, and after a comma perhaps ${SETUPS.join(' or ')}.`);
}

export default {
  name: 'calibrate',
  summary: 'calibrate from a folder of images and poses, or solve a session again',
  example: 'boresight calibrate recording --target chessboard:9x6:25mm --out session',
  configure: (command) =>
    addSolveFlags(
      addRosFlags(command)
        .argument('<folder>', 'images with poses and intrinsics, a zip of them, a ROS bag, or a session')
        .addOption(targetOption())
        .addOption(setupOption())
        .option(
          '--camera <name=subfolder[,setup]>',
          'one of several cameras that share the poses; repeat it for each',
          addCamera,
        )
        .option('--images <path>', 'the folder of the views, or one of them, where there are several series')
        .option('--poses <file>', "the robot's flange poses, one for each image")
        .option('--pose-format <format>', 'how the poses are written, if the file does not say')
        .option('--intrinsics <file>', "the camera's intrinsics; fitted from the board if there are none")
        .option('--registration <file>', 'lays depth on colour, as the camera check measured it')
        .option('--depth-unit <length>', 'one step of the depth images, such as 0.1mm; found from the data if left out')
        .option('--ignore-exif', "take the images' pixels as they are stored, whatever their EXIF orientation")
        .option('--arm <model|file>', 'the arm that took the views: a UR model such as ur5e, or a URDF')
        .option('--joints <file>', "the arm's joint positions, one row for each image")
        .addOption(outOption()),
    ),
  async run([path], options, terminal) {
    const { calibrateFolder } = await import('@main/workstation/calibrate-folder');
    const { withWorkstation } = await import('@main/workstation/workstation');
    const { calibrationOutcome } = await import('@main/cli/calibration-text');
    const target = await targetOf(options.target);
    const request = {
      ...options,
      target,
      cameras: options.camera,
      ros: rosChoiceOf(options),
      depthUnit: await lengthOf(options.depthUnit),
      solve: await solveOptionsOf(options),
    };
    const { calibration, folder } = await withWorkstation(terminal.signal, (station) =>
      calibrateFolder(station, path, request, terminal),
    );
    return calibrationOutcome(calibration, folder);
  },
} satisfies CommandDefinition<Options>;
