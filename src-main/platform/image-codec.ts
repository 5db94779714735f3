import { CompressionType, FilterType, ResizeFilterType, Transformer } from '@napi-rs/image';
import type { DepthImage, Image } from '@shared/camera/image';
import type { ImageSize } from '@shared/camera/intrinsics';
import { exifOrientation, imageHeader, imageSize, unreadableImage } from '@shared/formats/image-header';
import { notDepth } from '@shared/formats/input/depth';
import { oriented, orientedSize, type Orientation } from '@shared/formats/input/orientation';

const SAMPLES_BY_COLOUR_TYPE = [1, 2, 3, 4];

function decode(
  bytes: Uint8Array,
  name: string,
): { width: number; height: number; samples: number; bytesPerSample: number; raw: Buffer } {
  imageSize(bytes, name);
  try {
    const decoder = new Transformer(bytes);
    const { width, height, colorType } = decoder.metadataSync();
    const raw = decoder.rawPixelsSync();
    const samples = SAMPLES_BY_COLOUR_TYPE[colorType % 4];
    return { width, height, samples, bytesPerSample: raw.length / (width * height * samples), raw };
  } catch (cause) {
    throw unreadableImage(name, cause);
  }
}

/** A few stuck pixels are brighter than anything that the camera saw. */
const STUCK_SHARE = 0.001;

/** A 10 or 12 bit camera may fill only the low bits of 16, so the highest eight that are in use are kept. */
function toEightBits(raw: Buffer, samples: number, channels: number): Uint8Array {
  const deep = new Uint16Array(new Uint8Array(raw).buffer);
  const needing = new Uint32Array(17);
  for (let at = 0; at < deep.length; at++) if (at % samples < channels) needing[32 - Math.clz32(deep[at])]++;
  let bits = 16;
  for (let above = 0; bits > 8 && (above += needing[bits]) <= STUCK_SHARE * deep.length;) bits--;
  return new Uint8Array(deep.map((value) => Math.min(255, value >> (bits - 8))));
}

/** `name` is for error messages. */
export function decodeImage(bytes: Uint8Array, name: string, orientation = exifOrientation(bytes)): Image {
  const { width, height, samples, bytesPerSample, raw } = decode(bytes, name);
  if (bytesPerSample > 2) throw unreadableImage(name);
  const channels = samples < 3 ? 1 : 3;
  const values =
    bytesPerSample === 1 ? new Uint8Array(raw.buffer, raw.byteOffset, raw.length) : toEightBits(raw, samples, channels);
  const data = samples === channels ? values : new Uint8Array(width * height * channels);
  for (let pixel = 0; data !== values && pixel < width * height; pixel++) {
    for (let k = 0; k < channels; k++) data[pixel * channels + k] = values[pixel * samples + k];
  }
  return oriented<Image>({ width, height, channels, data }, orientation);
}

/** From a 16-bit grey PNG. */
export function decodeDepth(bytes: Uint8Array, name: string, metresPerUnit = 0.001): DepthImage {
  const { width, height, samples, bytesPerSample, raw } = decode(bytes, name);
  if (samples !== 1 || bytesPerSample !== 2) throw notDepth(name, 'it is an ordinary picture');
  return { width, height, metresPerUnit, data: new Uint16Array(new Uint8Array(raw).buffer) };
}

/** Netpbm is a short header and then the samples: the cheapest way to hand raw pixels to the codec. */
function fromSamples(kind: 'P5' | 'P6', { width, height }: ImageSize, most: number, samples: Uint8Array): Transformer {
  return new Transformer(Buffer.concat([Buffer.from(`${kind}\n${width} ${height}\n${most}\n`), samples]));
}

const fromImage = (image: Image): Transformer =>
  fromSamples(image.channels === 1 ? 'P5' : 'P6', image, 255, image.data);

const FAST_PNG = { compressionType: CompressionType.Fast, filterType: FilterType.Sub };

// The encoders run on Node's thread pool, so that the thread which feeds a robot's watchdog is never held up.

export function encodePng(image: Image): Promise<Uint8Array> {
  return fromImage(image).png(FAST_PNG);
}

/** The raw readings as 16-bit grey. The caller keeps `metresPerUnit`. */
export function encodeDepthPng(depth: DepthImage): Promise<Uint8Array> {
  return fromSamples('P5', depth, 65535, Buffer.from(depth.data.slice().buffer).swap16()).png(FAST_PNG);
}

/** For looking at, never for measuring. `source` is an image, or the bytes of an image file. */
export function encodeJpeg(
  source: Image | Uint8Array,
  {
    maxWidth = Infinity,
    quality = 80,
    orientation = 1,
  }: { maxWidth?: number; quality?: number; orientation?: Orientation } = {},
): Promise<Uint8Array> {
  const isDeep = source instanceof Uint8Array && imageHeader(source)?.isDeepGrey;
  if (isDeep) return encodeJpeg(decodeImage(source, 'The picture', 1), { maxWidth, quality, orientation });
  const isFile = source instanceof Uint8Array;
  const { width, height } = orientedSize(isFile ? imageSize(source, 'The picture') : source, orientation);
  const codec = isFile ? new Transformer(source) : fromImage(source);
  if (orientation !== 1) codec.rotate(orientation);
  if (width > maxWidth) codec.resize(maxWidth, Math.ceil((height * maxWidth) / width), ResizeFilterType.Triangle);
  return codec.jpeg(quality);
}
