import { Option } from 'commander';
import { failureOf, InputError } from '@shared/errors';
import type { CommandDefinition, Outcome } from '@main/cli/command';
import { addFrameFlags } from '@main/cli/frame-options';
import { useOption, wholeNumber } from '@main/cli/options';
import type { ExportOutput, ExportRequest } from '@main/workstation/export';

const FORMATS = `urdf (the default), xacro, ros2-package, python, yaml, json, ros2-launch, static-transform, ros1-launch, \
easy-handeye2, easy-handeye, opencv, zivid, ur-pendant, urscript, kuka, fanuc, abb, yaskawa, doosan, kawasaki, camera-info, mcap, robot-urdf, ur-kinematics, opencv-stereo, ros-stereo, or html for the report`;

type Options = ExportRequest & { json?: boolean };

function outcomeOf(
  { bytes, text, use, parent, child, joint, diff, remarks }: ExportOutput,
  { out, json }: Options,
): Outcome {
  const facts = { file: out ?? null, use, parent, child, joint, diff, remarks, text };
  if (out) return { json: facts, text: diff ?? '' };
  if (text === null && (json || process.stdout.isTTY))
    throw new InputError('That format is not text.', 'Name a file with --out.');
  // As bytes, because a patched file keeps its own encoding and line ends.
  if (!json) process.stdout.write(bytes);
  return { json: { ...facts, text: text ?? Buffer.from(bytes).toString() }, text: '' };
}

export default {
  name: 'export',
  summary: "write a session's result for other software, patch it into a URDF, or write its report",
  example: 'boresight export session --format urdf --use own-depth --out camera.urdf',
  configure: (command) =>
    addFrameFlags(command)
      .argument('<session>', "a session's folder, or its name in the list")
      .option('--format <format>', FORMATS)
      .addOption(useOption())
      .option('--camera <name>', 'one of several cameras, or for a stereo file two, such as left,right')
      .option('--parent <frame>', 'the frame that carries the camera (default: tool0, or base for a fixed camera)')
      .option('--child <frame>', "the camera's frame (default: its optical frame, or for a RealSense in ROS its link)")
      .option('--refined', 'the same as --use refined')
      .addOption(new Option('--fixed-intrinsics', 'the same as --use own-markers').conflicts('refined'))
      .option('--corrected-arm', "the camera's pose for software that corrects the arm's poses")
      .option('--result <number>', 'an earlier result of the session, counted from 1', wholeNumber)
      .option('--force', 'export even a failed calibration')
      .option('--patch <file>', 'change one joint of your own URDF or xacro, and show the difference')
      .option('--joint <name>', 'the joint to patch, if it is not plain which one carries the camera')
      .option('--out <file>', 'the file to write (default: standard output)'),
  async run([session], options, terminal) {
    const { exportSession, FailedResultError } = await import('@main/workstation/export');
    const { OPTICAL_FRAME } = await import('@shared/formats/frames');
    try {
      const output = await exportSession(session, {
        ...options,
        byFormat: true,
        asPrinted: options.child === OPTICAL_FRAME,
      });
      for (const remark of output.remarks ?? []) terminal.say(remark);
      if (options.out) terminal.say(`Wrote ${options.out}`);
      else if (output.diff) terminal.say(output.diff);
      return outcomeOf(output, options);
    } catch (error) {
      if (!(error instanceof FailedResultError)) throw error;
      terminal.say(`${error.message}\n${error.remedy}`);
      return { json: { error: failureOf(error) }, text: '', failed: true };
    }
  },
} satisfies CommandDefinition<Options>;
