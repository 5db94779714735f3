/** A recording of several simulated cameras as files: a subfolder for each, and one list of poses. */
import { compose, invert, vectorFromPose, type Pose } from '@shared/geometry/pose';
import { forwardKinematics } from '@shared/robot/ur/kinematics';
import type { Setup } from '@shared/robot/setup';
import { cameraInfoText } from '@shared/formats/results/camera-info';
import { encodePng } from '@main/platform/image-codec';
import { OtherCamera } from '@main/simulator/other-camera';
import { Renderer } from '@main/simulator/render/renderer';
import { createScenario } from '@main/simulator/scenario';
import { folderOf, type Files } from './files';
import { ROUGH_ROBOT } from './several-cameras';

/** `left` is on the wrist of an arm that errs by 0.5 mm. The poses have no header. */
export async function renderedCameras(seed: number, others: Record<string, Setup>, views = 14) {
  const { world, waypoints } = createScenario({ seed, views, arrange: () => ({ robotError: ROUGH_ROBOT }) });
  const { arm, lens, parentFromCamera } = world.arrangement;
  const cameras = [
    { name: 'left', lens, mount: parentFromCamera as Pose, sight: world },
    ...Object.entries(others).map(([name, setup], place) => {
      const sight = new OtherCamera(world, setup, place);
      return { name, lens: sight.lens, mount: sight.parentFromCamera, sight };
    }),
  ];
  const files: Files = {
    'poses.csv': waypoints.map((joints) => `${vectorFromPose(forwardKinematics(arm, joints)).join()}\n`).join(''),
  };
  for (const [k, { name, lens, sight }] of cameras.entries()) {
    const renderer = new Renderer(sight.stage);
    files[`${name}/intrinsics.yaml`] = cameraInfoText(lens, []);
    for (const [view, joints] of waypoints.entries()) {
      const { colour } = renderer.render(sight.placements(joints, 0), 1000 * seed + 100 * k + view);
      files[`${name}/images/${String(view).padStart(3, '0')}.png`] = await encodePng(colour);
    }
  }
  const mounts = cameras.map(({ mount }) => mount);
  return { folder: folderOf(files), mounts, leftFromSecond: compose(invert(mounts[0]), mounts[1]) };
}
