// The worker's jobs, as functions.
import type { Jobs, Question, Reply } from "./messages.js";

/** Set by the build. */
declare const WORKER: string;

export function startWorker(onProgress: (text: string) => void): Jobs {
  const worker = new Worker(URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" })));
  const waiting = new Map<number, { resolve: (value: never) => void; reject: (error: Error) => void }>();
  let count = 0;
  worker.onmessage = ({ data }: MessageEvent<Reply>) => {
    if ("progress" in data) return onProgress(data.progress);
    const caller = waiting.get(data.number);
    waiting.delete(data.number);
    if (data.error === undefined) caller?.resolve(data.value as never);
    else caller?.reject(new Error(data.error));
  };
  const job = (job: keyof Jobs) => (...values: unknown[]) => new Promise<never>((resolve, reject) => {
    waiting.set(++count, { resolve, reject });
    worker.postMessage({ number: count, job, values } satisfies Question);
  });
  return { open: job("open"), show: job("show"), save: job("save") };
}
