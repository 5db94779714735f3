import { Option } from 'commander';
import { POINT_KINDS, type PointKind } from '@shared/calibration/points/point-set';
import type { Setup } from '@shared/robot/setup';
import type { CommandDefinition } from '@main/cli/command';
import { outOption, setupOption } from '@main/cli/options';
import { addPairFlags, solveOptionsOf, type SolveFlags } from '@main/cli/solve-options';

interface Options extends SolveFlags {
  setup?: Setup;
  points?: PointKind;
  poseFormat?: string;
  out?: string;
}

export default {
  name: 'solve',
  summary: 'calibrate with no images: from pose pairs, two time-stamped streams, or points',
  example: 'boresight solve robot.csv camera.csv --setup eye-to-hand',
  configure: (command) =>
    addPairFlags(
      command
        .argument('<file>', "both kinds of pose, or the robot's")
        .argument('[camera-file]', "the target's poses, or its points, as the camera saw them")
        .addOption(setupOption())
        .option('--pose-format <format>', 'how the poses are written, if the files do not say: FORMAT or ROBOT/CAMERA')
        .addOption(
          new Option('--points <kind>', 'what the points are, if their columns do not show it').choices(POINT_KINDS),
        )
        .addOption(outOption()),
    ),
  async run(files, options, terminal) {
    const { solvePairs } = await import('@main/workstation/solve-pairs');
    const { withWorkstation } = await import('@main/workstation/workstation');
    const { calibrationOutcome } = await import('@main/cli/calibration-text');
    const request = { ...options, solve: await solveOptionsOf(options) };
    const { calibration, folder } = await withWorkstation(terminal.signal, (station) =>
      solvePairs(station, files.filter(Boolean), request, terminal),
    );
    return calibrationOutcome(calibration, folder);
  },
} satisfies CommandDefinition<Options>;
