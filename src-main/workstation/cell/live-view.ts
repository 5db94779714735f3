import type { LiveFrame, Overlay } from '@shared/api/live';
import type { RunState } from '@shared/api/run';
import type { Frame } from '@main/devices/camera';
import { overlayOf } from '@main/workstation/overlay';
import type { Services } from '@main/workstation/services';
import type { State } from '@main/workstation/state';
import type { ConnectedCamera } from './cell';

/**
 * While the target is in sight, each frame waits for its own overlay, so that the marks never trail the picture.
 * Searching for it takes longer, so that runs beside the frames and never holds one up.
 */
export class LiveView {
  private overlay: Overlay | null = null;
  private detecting = false;

  constructor(
    private readonly services: Services<'cell' | 'vision'>,
    private readonly run: State<RunState>,
  ) {
    services.cell.state.onChange(({ connection }) => {
      if (connection !== 'connected') this.overlay = null;
    });
  }

  /** Of the first camera, unless another is named. */
  async next(name?: string): Promise<LiveFrame> {
    const other = name === undefined ? undefined : this.services.cell.otherCameras.find((each) => each.name === name);
    if (other) return this.nextOf(other);
    const { camera } = this.services.cell.connected;
    const frame = await (camera.nextPreview?.() ?? camera.nextFrame());
    const shown = { number: frame.number, image: frame.colour };
    if (this.overlay?.points.length) return { ...shown, overlay: await this.refresh(frame) };
    if (!this.detecting) void this.refresh(frame);
    return { ...shown, overlay: this.overlay };
  }

  /** What the camera sees of the target in this very frame. */
  async look(frame: Frame): Promise<Overlay> {
    const { cell, vision } = this.services;
    const { intrinsics, profile } = cell;
    const baseFromFlange = (cell.connected.robot ?? cell.connected.ros)?.state.baseFromFlange;
    const { estimate } = this.run.value;
    const detection = await vision.track(frame, profile.target, intrinsics);
    const expected = estimate && baseFromFlange ? { ...estimate, baseFromFlange, setup: profile.setup } : undefined;
    return overlayOf(detection, profile.target, intrinsics, expected);
  }

  private async nextOf({ camera, intrinsics }: ConnectedCamera): Promise<LiveFrame> {
    const { target } = this.services.cell.profile;
    const frame = await (camera.nextPreview?.() ?? camera.nextFrame());
    const detection = await this.services.vision.detect(frame, target, intrinsics).catch(() => undefined);
    return {
      number: frame.number,
      image: frame.colour,
      overlay: detection ? overlayOf(detection, target, intrinsics) : null,
    };
  }

  private async refresh(frame: Frame): Promise<Overlay | null> {
    this.detecting = true;
    this.overlay = await this.look(frame).catch(() => null);
    this.detecting = false;
    return this.overlay;
  }
}
