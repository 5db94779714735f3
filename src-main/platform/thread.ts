/** Typed calls into a worker thread. Every source file named `*-worker.ts` is built as a thread's entry. */
import { parentPort, Worker, type Transferable } from 'node:worker_threads';
import { errorOf, failureOf, type Failure } from '@shared/errors';
import { packagePath } from './paths';

type Service = Record<string, (...args: never[]) => unknown>;
type Request = { id: number; method: string; args: never[] };
type Reply = { id: number; value?: unknown; failure?: Failure; stack?: string };

const handedOver = new WeakMap<object, Transferable[]>();

/** Runs in the worker: marks a reply whose buffers are given up to the caller rather than copied. */
export function handOver<Value extends object>(value: Value, buffers: ArrayBufferLike[]): Value {
  handedOver.set(value, buffers as ArrayBuffer[]);
  return value;
}

/**
 * In a message, each number of an array arrives boxed. V8 then boxes the arrays that meet these in the same code, which
 * slows a solve by a tenth. Arrays of numbers that are filled here stay plain.
 */
function unboxed<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value) && value.every((item) => typeof item === 'number')) {
    const numbers: number[] = [];
    for (let i = 0; i < value.length; i++) numbers.push(value[i]);
    return numbers as Value;
  }
  for (const key in value) if (typeof value[key] === 'object') value[key] = unboxed(value[key]);
  return value;
}

/** Runs in the worker: answers calls with the service's functions. */
export function serveThread(service: Service): void {
  parentPort?.on('message', async ({ id, method, args }: Request) => {
    try {
      const value = await service[method](...unboxed(args));
      parentPort?.postMessage({ id, value } satisfies Reply, handedOver.get(value as object));
    } catch (error) {
      const stack = error instanceof Error ? error.stack : undefined;
      parentPort?.postMessage({ id, failure: failureOf(error), stack } satisfies Reply);
    }
  });
}

/** Starts on first use, starts again after a crash, and keeps the process alive only while it has work. */
export class Thread<Api extends Service> {
  private worker?: Worker;
  private nextId = 0;
  private readonly pending = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();

  constructor(private readonly name: `${string}-worker`) {}

  /** Calls not yet answered. */
  get load(): number {
    return this.pending.size;
  }

  /** Arguments are copied, except for the buffers in `transfer`, which the caller gives up. */
  call<Method extends keyof Api & string>(
    method: Method,
    args: Parameters<Api[Method]>,
    transfer: Transferable[] = [],
  ): Promise<Awaited<ReturnType<Api[Method]>>> {
    return new Promise((resolve, reject) => {
      const worker = (this.worker ??= this.start());
      const id = this.nextId++;
      worker.postMessage({ id, method, args }, transfer);
      this.pending.set(id, { resolve, reject });
      worker.ref();
    });
  }

  /** For a thread that is about to be needed: it starts on another core meanwhile. */
  warmUp(): void {
    if (!this.worker) (this.worker = this.start()).unref();
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private start(): Worker {
    const worker = new Worker(packagePath('out', 'main', `${this.name}.js`), { execArgv: [] });
    let crash: Error | undefined;
    worker.on('message', ({ id, value, failure, stack }: Reply) => {
      const call = this.pending.get(id);
      this.pending.delete(id);
      if (this.pending.size === 0) worker.unref();
      if (failure) call?.reject(Object.assign(errorOf(failure), { stack }));
      else call?.resolve(value);
    });
    worker.on('error', (error) => (crash = error));
    worker.on('exit', () => {
      this.worker = undefined;
      for (const call of this.pending.values()) call.reject(crash ?? new Error(`The ${this.name} was stopped.`));
      this.pending.clear();
    });
    return worker;
  }
}
