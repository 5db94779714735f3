import { Option } from 'commander';
import { answerFor } from '@shared/diagnosis/answers';
import { measuringWith } from '@shared/diagnosis/measuring';
import { SETUPS, type Setup } from '@shared/robot/setup';
import type { CommandDefinition } from '@main/cli/command';
import { autoOption, outOption, setupOption, targetOf, targetOption, wholeNumber } from '@main/cli/options';
import { addSolveFlags, solveOptionsOf, type SolveFlags } from '@main/cli/solve-options';
import { FAULTS } from '@main/simulator/faults';
import { ARM_CONDITIONS, type ArmCondition } from '@shared/robot/flaws';
import { MOUNTINGS, type Mounting } from '@shared/robot/mounting';

interface Options extends SolveFlags {
  seed: number;
  setup?: Setup;
  target?: string;
  fault?: string;
  armErrors: ArmCondition;
  mounting?: Mounting;
  secondCamera?: Setup;
  auto?: boolean;
  out?: string;
}

export default {
  name: 'demo',
  summary: 'calibrate a simulated cell, and compare the result with its truth',
  example: 'boresight demo --seed 3 --setup eye-to-hand --out session',
  configure: (command) =>
    addSolveFlags(
      command
        .option('--seed <number>', 'chooses the mount, the views and the noise', wholeNumber, 1)
        .addOption(setupOption())
        .addOption(targetOption())
        .addOption(new Option('--fault <code>', 'stage a fault, to see it diagnosed').choices(FAULTS))
        .addOption(
          new Option('--arm-errors <condition>', 'the state of the arm').choices(ARM_CONDITIONS).default('good'),
        )
        .addOption(new Option('--mounting <where>', "what carries the arm's base (default: floor)").choices(MOUNTINGS))
        .addOption(new Option('--second-camera <setup>', 'add a camera, on the wrist or fixed').choices(SETUPS))
        .addOption(autoOption())
        .addOption(outOption()),
    ),
  async run(_, options, terminal) {
    const { runDemo } = await import('@main/workstation/demo');
    const { answerAgainstTruth, othersAgainstTruth } = await import('@main/simulator/truth');
    const { calibrationOutcome } = await import('@main/cli/calibration-text');
    const target = await targetOf(options.target);
    const request = { ...options, target, folder: options.out, solve: await solveOptionsOf(options) };
    const { calibration, folder, cell, postures, exports } = await runDemo(request, terminal);
    const answer = answerFor(calibration, calibration.use);
    const truth = answer ? answerAgainstTruth(cell, answer, postures) : null;
    const lines = exports.map((path) => `Wrote ${path}`);
    if (truth) {
      const { errorMm, errorDeg, pointErrorMm } = truth;
      lines.push(
        `Simulated truth: off by ${errorMm.toFixed(2)} mm and ${errorDeg.toFixed(3)}°. When ${measuringWith(calibration.use)}, 19 in 20 points are within ${pointErrorMm.toFixed(2)} mm.`,
      );
    }
    const otherTruths = othersAgainstTruth(cell, calibration);
    for (const { name, errorMm, errorDeg } of otherTruths)
      lines.push(
        `Simulated truth: the camera "${name}" is off by ${errorMm.toFixed(2)} mm and ${errorDeg.toFixed(3)}°.`,
      );
    const json = { truth, exports, ...(calibration.cameras && { otherTruths }) };
    return calibrationOutcome(calibration, folder, { json, lines });
  },
} satisfies CommandDefinition<Options>;
