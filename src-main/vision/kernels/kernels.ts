/**
 * This thread's instance of src-kernels, where the arguments and replies are described. Its memory holds one image.
 * Whatever a kernel leaves there lasts until the next call of `kernels` or `kernelsOn`.
 */
import { readFileSync } from 'node:fs';
import type { Image } from '@shared/camera/image';
import { kernelsFile } from './binary';

type Kernel =
  | 'allocate'
  | 'holdImage'
  | 'release'
  | 'greyFromRgb'
  | 'halve'
  | 'findSaddles'
  | 'findSpots'
  | 'fitFrame'
  | 'measureCorner'
  | 'findDot'
  | 'findBlobs'
  | 'findQuads'
  | 'linearisePattern'
  | 'predictPattern';

type Exports = Record<Kernel, (...args: number[]) => number> &
  Record<'REPLY' | 'NODES', { value: number }> & { memory: { buffer: ArrayBuffer } };

/** TypeScript declares it only together with the DOM. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

class Kernels {
  readonly call = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(kernelsFile()))).exports;
  held?: Image;
  private readonly views = { REPLY: new Float64Array(0), NODES: new Float64Array(0) };

  get reply(): Float64Array {
    return this.views.REPLY.length > 0 ? this.views.REPLY : this.view('REPLY');
  }

  get nodes(): Float64Array {
    return this.views.NODES.length > 0 ? this.views.NODES : this.view('NODES');
  }

  bytes(address: number, length?: number): Uint8Array {
    return new Uint8Array(this.call.memory.buffer, address >>> 0, length);
  }

  doubles(address: number, length?: number): Float64Array<ArrayBuffer> {
    return new Float64Array(this.call.memory.buffer, address >>> 0, length);
  }

  /** Gives the copy's address. */
  copyOf({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const address = this.call.allocate(byteLength);
    this.bytes(address).set(new Uint8Array(buffer, byteOffset, byteLength));
    return address;
  }

  /** A view is emptied when the memory grows. */
  private view(name: 'REPLY' | 'NODES'): Float64Array {
    return (this.views[name] = this.doubles(this.call[name].value));
  }
}

let instance: Kernels | undefined;

export function kernels(): Kernels {
  (instance ??= new Kernels()).call.release();
  return instance;
}

/** A grey image is copied in only if it is not the one held, so new pixels need a new `Image`. */
export function kernelsOn(grey: Image): Kernels {
  const own = kernels();
  if (own.held !== grey) {
    own.bytes(own.call.holdImage(grey.width, grey.height)).set(grey.data);
    own.held = grey;
  }
  return own;
}
