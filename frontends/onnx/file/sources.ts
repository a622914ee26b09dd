/** Where the bytes of tensors are, and how they are kept. */
import { ConstantData, DataFile } from '../../../api/light.ts';
import { quoted, refuse } from './errors.ts';

/** The model's own file, or one of its external data. */
export interface Source {
  readonly size: number;
  part(offset: number, length: number): ConstantData;
}

/** Finds a file that a model names as external data. */
export type ExternalData = (location: string) => Source;

/** Each part is a copy, so the owner of `bytes` may use them again. */
export function inMemory(bytes: Uint8Array): Source {
  return {
    size: bytes.length,
    part: (offset, length) => ConstantData.of(new Uint8Array(bytes.subarray(offset, offset + length))),
  };
}

/** A model with fewer weights has no more need of its files. A larger one reads the rest straight to where code uses it. */
const MOST_HELD_BYTES = 1 << 27;

/** The files of one model. */
export class Files {
  private heldBytes = 0;

  constructor(private readonly onOpen?: (path: string) => void) {}

  /** `name` may not lead out of `folder`, unless by a link to `home`. */
  open(folder: string, name: string, label = name, home?: string): DataFile {
    const file = new DataFile(folder, name, (reason) => refuse(`cannot read ${quoted(label)}: ${reason}`), home);
    this.onOpen?.(file.path);
    return file;
  }

  sourceOf(file: DataFile): Source {
    const part = (offset: number, length: number): ConstantData => {
      const data = file.part(offset, length);
      this.heldBytes += length;
      return this.heldBytes > MOST_HELD_BYTES && data.isLarge ? data : ConstantData.of(data.read());
    };
    return { size: file.size, part };
  }
}
