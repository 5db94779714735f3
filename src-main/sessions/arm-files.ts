/** The arm that the operator names for a recording, and its joint positions. */
import { existsSync } from 'node:fs';
import { InputError } from '@shared/errors';
import { readJoints } from '@shared/formats/joints';
import { chainFromUrdf } from '@shared/formats/robot-description';
import { armOf, type SessionDetails } from '@shared/formats/session';
import { ARM_MODELS } from '@shared/robot/arm';
import { chainOf } from '@shared/robot/ur/chain';
import { nominalArm } from '@shared/robot/ur/models';
import { readInput } from '@main/platform/disk';
import { openDocument } from './input-files';
import { findByName } from '@shared/lists';

export type StatedArm = Pick<SessionDetails, 'arm' | 'chain'>;

/** A UR's model, or the path of a URDF. */
export async function readArm(name: string): Promise<StatedArm> {
  const model = findByName(ARM_MODELS, String, name);
  if (model) return { arm: nominalArm(model), chain: undefined };
  if (!existsSync(name) && !/[./\\]/.test(name)) {
    throw new InputError(
      `"${name}" is not an arm that Boresight knows.`,
      `Give a URDF file, or one of: ${ARM_MODELS.join(', ')}.`,
    );
  }
  return { arm: undefined, chain: chainFromUrdf(name, (await readInput(name)).toString()) };
}

export async function readJointsFile(path: string, stated: StatedArm, views: number): Promise<number[][]> {
  const arm = armOf(stated);
  if (!arm) throw new InputError('Joint positions mean nothing without their arm.', 'Name it too (--arm).');
  return readJoints(await openDocument(path), chainOf(arm), views);
}
