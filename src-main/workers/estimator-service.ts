/** What the estimator thread can be asked. */
import type { ImageSize, Intrinsics } from '@shared/camera/intrinsics';
import { calibrate, calibratePairs } from '@shared/calibrate';
import { calibrateCameras } from '@shared/calibrate-cameras';
import { calibratePoints } from '@shared/calibrate-points';
import type { Calibration } from '@shared/calibration/result';
import { checkCamera } from '@shared/diagnosis/camera-check/check';
import { DriftWatch, type Drift } from '@shared/diagnosis/drift';
import type { Estimate } from '@shared/calibration/estimate';
import { createLiveEstimator } from '@shared/calibration/filters/live';
import { fitRegistration } from '@shared/calibration/fit-registration';
import { guessIntrinsics } from '@shared/calibration/initialise/guess-intrinsics';
import type { Problem, View } from '@shared/calibration/problem';
import type { MovingView } from '@shared/drift/moving-view';
import type { Watched } from '@shared/drift/watch-filter';
import { pursue } from '@shared/planning/intercept/pursue';
import { planNextView } from '@shared/planning/views/next-view';

/** A problem whose intrinsics may be unknown. */
export type Recorded = Omit<Problem, 'intrinsics'> & { intrinsics?: Intrinsics; size: ImageSize };

let filter: ReturnType<typeof createLiveEstimator> | undefined;
let watch: DriftWatch | undefined;

function withLens<Given extends Recorded>({
  size,
  intrinsics,
  ...problem
}: Given): Omit<Given, 'size' | 'intrinsics'> & Pick<Problem, 'intrinsics'> {
  if (intrinsics) return { ...problem, intrinsics };
  return { ...problem, intrinsics: guessIntrinsics(problem.target, size, problem.views), intrinsicsGuessed: true };
}

export const estimatorService = {
  calibrate: (recorded: Recorded): Calibration => calibrate(withLens(recorded)),
  calibrateCameras: (cameras: (Recorded & { name: string })[]): Calibration => calibrateCameras(cameras.map(withLens)),
  calibratePairs,
  calibratePoints,
  checkCamera,
  fitRegistration,
  planNextView,
  pursue,
  /** Answers once the thread has loaded. */
  wake: (): void => undefined,
  startFilter(start: Omit<Problem, 'views'>): void {
    filter = createLiveEstimator(start);
  },
  addView: (view: View): Estimate | undefined => filter?.addView(view),
  startWatch: (watched: Watched, limit: number): Drift => (watch = new DriftWatch(watched, limit)).drift,
  watchView(view: MovingView): Drift {
    if (!watch) throw new Error("The watch's thread has started afresh.");
    return watch.addView(view);
  },
};

export type EstimatorService = typeof estimatorService;
