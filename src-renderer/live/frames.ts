import { shallowRef, watch, type Ref } from 'vue';
import { liveApi, type LiveFrame } from '@shared/api/live';
import type { Image } from '@shared/camera/image';
import { failureOf, type Failure } from '@shared/errors';
import { client } from '@renderer/stores/client';

export const liveCalls = client.calls(liveApi);

const RETRY_MS = 500;
const OPAQUE = 0xff000000;

export const waitToRetry = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, RETRY_MS));
const nextPaint = (): Promise<number> => new Promise(requestAnimationFrame);

/** Converts into the same buffer for as long as the size stays, so that a stream leaves little garbage. */
export function toImageData({ width, height, channels, data }: Image, reusable?: ImageData): ImageData {
  const result = reusable?.width === width && reusable.height === height ? reusable : new ImageData(width, height);
  const pixels = new Uint32Array(result.data.buffer);
  const [green, blue] = channels === 3 ? [1, 2] : [0, 0];
  for (let i = 0, k = 0; i < pixels.length; i++, k += channels) {
    pixels[i] = OPAQUE | (data[k + blue] << 16) | (data[k + green] << 8) | data[k];
  }
  return result;
}

/**
 * Draws the camera's frames while `wanted`. Only one is ever on its way, so a slow or hidden window skips frames
 * and never falls behind. Returns why there are none, while that is so.
 */
export function useLiveFrames(
  wanted: () => boolean,
  draw: (frame: LiveFrame) => void,
  camera: () => string | undefined = () => undefined,
): Ref<Failure | undefined> {
  const failure = shallowRef<Failure>();
  const ask = (): Promise<LiveFrame | Failure> => liveCalls.next({ camera: camera() }).catch(failureOf);

  async function stream(signal: AbortSignal): Promise<void> {
    let coming = ask();
    for (let answer = await coming; !signal.aborted; answer = await coming) {
      if ('image' in answer) {
        coming = ask();
        failure.value = undefined;
        draw(answer);
        await nextPaint();
      } else {
        failure.value = answer;
        coming = waitToRetry().then(ask);
      }
    }
  }

  watch(
    wanted,
    (isWanted, _before, onCleanup) => {
      const ending = new AbortController();
      onCleanup(() => ending.abort());
      return isWanted && stream(ending.signal);
    },
    { immediate: true },
  );
  return failure;
}
