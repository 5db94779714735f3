import type { CommandDefinition } from '@main/cli/command';
import { excludeOption, outOption, toleranceOption } from '@main/cli/options';
import { solveOptionsOf, type SolveFlags } from '@main/cli/solve-options';

interface Options extends SolveFlags {
  poseFormat?: string;
  out?: string;
}

export default {
  name: 'tcp',
  summary: "find a pointer's tip from four or more poses in which it stood on one spot",
  example: 'boresight tcp poses.csv --pose-format kuka',
  configure: (command) =>
    command
      .argument('<file>', "the flange's poses")
      .option('--pose-format <format>', 'how the poses are written, if the file does not say')
      .option('--axis-offset <length>', "for a four-axis arm: the tip's offset along its one axis, such as -80mm")
      .addOption(toleranceOption())
      .addOption(excludeOption())
      .addOption(outOption()),
  async run([file], options, terminal) {
    const { solvePairs } = await import('@main/workstation/solve-pairs');
    const { withWorkstation } = await import('@main/workstation/workstation');
    const { calibrationOutcome } = await import('@main/cli/calibration-text');
    const request = { ...options, points: 'tip' as const, solve: await solveOptionsOf(options) };
    const { calibration, folder } = await withWorkstation(terminal.signal, (station) =>
      solvePairs(station, [file], request, terminal),
    );
    return calibrationOutcome(calibration, folder);
  },
} satisfies CommandDefinition<Options>;
