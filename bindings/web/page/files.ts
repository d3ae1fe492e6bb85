// Files that are dropped or picked, each with its path below what was chosen.
import type { Dropped } from "./messages.js";

async function below(entry: FileSystemEntry): Promise<Dropped[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: Dropped[][] = [];
  // A reader gives a folder's entries some at a time.
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (some.length === 0) return files.flat();
    files.push(...(await Promise.all(some.map(below))));
  }
}

export function picked(files: Iterable<File>): Dropped[] {
  return [...files].map((file) => ({ path: file.webkitRelativePath || file.name, file }));
}

/** The items are gone once the event has been handled, so they are all taken before any is waited for. */
export async function dropped(transfer: DataTransfer): Promise<Dropped[]> {
  const all = [...transfer.items].map((item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    return entry?.isDirectory ? below(entry) : picked(file ? [file] : []);
  });
  return (await Promise.all(all)).flat();
}
