import { Option, type Command } from 'commander';
import type { Estimator, SolveOptions, Touch, Use } from '@shared/calibration/problem';
import { InputError } from '@shared/errors';
import { estimatorOption, excludeOption, fixOption, toleranceOption, useOption } from './options';

export interface SolveFlags {
  estimator?: Estimator;
  use?: Use;
  fixedIntrinsics?: boolean;
  kinematics?: boolean;
  tolerance?: string;
  axisOffset?: string;
  touch?: string;
  releasedAt?: string;
  tip?: string;
  exclude?: number[];
  fix?: string[];
}

/** The flags of every command that ends in a calibration. */
export function addPairFlags(command: Command): Command {
  return command
    .addOption(useOption())
    .addOption(toleranceOption())
    .option('--axis-offset <length>', "a four-axis arm's camera offset along its one axis, such as 120mm")
    .addOption(
      new Option(
        '--touch <position>',
        'where a SCARA or a gantry touched the target, such as 412.5,-80,31mm',
      ).conflicts('axisOffset'),
    )
    .option('--released-at <position>', 'with --touch and a fixed camera: where the robot put the target down')
    .option('--tip <position>', "with --touch: the tip in the tool's frame, if the poses are not the tip's own")
    .addOption(excludeOption())
    .addOption(fixOption());
}

/** With those that only images give a meaning to. */
export function addSolveFlags(command: Command): Command {
  return addPairFlags(
    command
      .addOption(estimatorOption())
      .option('--fixed-intrinsics', "keep the camera's own intrinsics as they are")
      .option('--kinematics', 'also calibrate the arm itself'),
  );
}

export async function lengthOf(text: string | undefined): Promise<number | undefined> {
  return text === undefined ? undefined : (await import('@shared/formats/length')).parseLength(text);
}

async function touchOf({ touch, releasedAt, tip }: SolveFlags): Promise<Touch | undefined> {
  if (touch === undefined && (releasedAt ?? tip) === undefined) return undefined;
  if (touch === undefined) throw new InputError('--released-at and --tip belong to a touch.', 'Give --touch too.');
  const { parsePosition } = await import('@shared/formats/poses/position');
  const [released, ofTip] = [releasedAt, tip].map((text) => (text === undefined ? undefined : parsePosition(text)));
  return { position: parsePosition(touch), released, tip: ofTip };
}

export async function solveOptionsOf(flags: SolveFlags): Promise<SolveOptions> {
  const isNegative = flags.axisOffset?.trim().startsWith('-');
  const offset = await lengthOf(flags.axisOffset?.replace(/^\s*-/, ''));
  return {
    estimator: flags.estimator,
    use: flags.use,
    fixedIntrinsics: flags.fixedIntrinsics,
    kinematics: flags.kinematics,
    tolerance: await lengthOf(flags.tolerance),
    axisOffset: offset && isNegative ? -offset : offset,
    touch: await touchOf(flags),
    excludedViews: flags.exclude,
    fixes: flags.fix,
  };
}
