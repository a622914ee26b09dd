import * as fs from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { ConstantData } from '../../ir/attributes/constant-data.ts';
import { orRefuse, type Refuse } from '../files.ts';

/** Node reads less than 2 GiB at a time. */
const MOST_READ_BYTES = 1 << 30;

const closer = new FinalizationRegistry<number>((descriptor) => fs.close(descriptor, () => {}));

/** Whether a path is neither in a folder nor below it. Both are absolute, and no link is followed. */
export function isOutside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] === '..' || isAbsolute(way);
}

/**
 * A file of weights that a model names. It stays open for as long as a part of it is held, so it may be renamed,
 * replaced or removed in the meantime.
 */
export class DataFile {
  /** Absolute. */
  readonly path: string;
  readonly size: number;
  private readonly descriptor: number;
  private readonly modified: number;

  /**
   * A model must not make its reader disclose other files, so `name` may not leave `folder`, even by a link. Where the
   * model is a link itself, `home` is the real folder that it leads to, and other links may lead there too.
   */
  constructor(
    folder: string,
    name: string,
    private readonly refuse: Refuse,
    home?: string,
  ) {
    const root = orRefuse(refuse, () => fs.realpathSync(folder));
    if (name.includes('\0')) refuse('the name has a zero byte');
    this.path = resolve(root, name);
    if (isOutside(root, this.path)) refuse("the path leaves the model's folder");
    const target = orRefuse(refuse, () => fs.realpathSync(this.path));
    if (isOutside(root, target) && isOutside(home ?? root, target))
      refuse("a symbolic link leads out of the model's folder");
    // Opening a pipe would otherwise wait for its writer.
    this.descriptor = orRefuse(refuse, () => fs.openSync(target, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK));
    closer.register(this, this.descriptor);
    const stats = fs.fstatSync(this.descriptor);
    if (!stats.isFile()) refuse('it is not a regular file');
    this.size = stats.size;
    this.modified = stats.mtimeMs;
  }

  /** These bytes of the file, which are read whenever they are needed. */
  part(offset: number, length: number): ConstantData {
    if (!(offset >= 0 && length >= 0 && offset + length <= this.size))
      this.refuse(`it has ${this.size} bytes, and ${length} are wanted from byte ${offset} on`);
    return ConstantData.deferred(length, (into) => this.read(into, offset));
  }

  private read(into: Uint8Array, offset: number): void {
    let done = 0;
    for (let count = -1; count !== 0 && done < into.length; done += count) {
      const wanted = Math.min(into.length - done, MOST_READ_BYTES);
      count = orRefuse(this.refuse, () => fs.readSync(this.descriptor, into, done, wanted, offset + done));
    }
    const { size, mtimeMs } = fs.fstatSync(this.descriptor);
    if (done < into.length || size !== this.size || mtimeMs !== this.modified)
      this.refuse('it has changed since the model was opened');
  }
}
