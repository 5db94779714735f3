/** The quick check of a robot that moves by itself: its program sends the views and `solve`, or ROS shows its rests. */
import type { CheckRecord, VerifyState } from '@shared/api/verify';
import type { View } from '@shared/calibration/problem';
import type { Picture } from '@shared/camera/image';
import { Refusal } from '@shared/errors';
import { viewOf, type NewView } from '@shared/formats/session';
import { FEWEST_VIEWS } from '@shared/planning/variety';
import type { RobotRequests } from '@main/devices/listener/pose-listener';
import { followRobot } from '@main/workstation/run/follow';
import { takeSighting } from '@main/workstation/run/sighting';
import type { Services } from '@main/workstation/services';
import { checkImageSize, freshOthers } from './fresh-view';
import { judgeViews } from './quick-check';
import type { Stored } from './stored';

/** ROS has no way to say that the views are over. */
const VIEWS = 10;

export async function runFollowedCheck(
  services: Services<'home' | 'cell' | 'vision' | 'solver'>,
  stored: Stored,
  signal: AbortSignal,
  report: (progress: NonNullable<VerifyState['progress']>) => void,
): Promise<CheckRecord> {
  const [{ cell }, { scene }] = [services, stored];
  const views: (NewView & { others: View[] })[] = [];
  const series = services.vision.series(scene.target, scene);
  const over = new AbortController();
  let record: CheckRecord | undefined;
  const checkSize = ({ colour }: Picture): void => checkImageSize(colour, scene.intrinsics);
  const counted = (): number => {
    report({ done: views.length, total: Math.max(VIEWS, views.length), next: null });
    return views.length;
  };
  const requests: RobotRequests = {
    async take(given) {
      const { view } = await takeSighting(cell, { series, checkSize, last: views.at(-1), given }, signal);
      views.push({ ...view, others: await freshOthers(services, stored, view, signal) });
      if (counted() >= VIEWS && cell.connected.ros) await requests.solve();
      return views.length;
    },
    async undo() {
      if (!views.pop()) throw new Refusal('no-view', 'There is no such view.', 'Capture one first.');
      return counted();
    },
    async solve() {
      if (views.length < FEWEST_VIEWS) return { verdict: 'fail' };
      record = await judgeViews(
        services,
        stored,
        views.map((view) => [viewOf(view), ...view.others]),
      );
      over.abort();
      return { verdict: record.verdict, parentFromCamera: stored.answer.parentFromCamera };
    },
  };
  counted();
  try {
    return await followRobot(cell, requests, AbortSignal.any([signal, over.signal]), () => undefined);
  } catch (error) {
    if (record) return record;
    throw error;
  } finally {
    over.abort();
    await series.close();
  }
}
