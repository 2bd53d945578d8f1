// Imports dropped files. A ROS map's YAML file or image is retained until the other arrives.
import {
  parseMask,
  parseVehicle,
  parseWorld,
  RoadspanError,
  withMasks,
  type FileWarning,
  type PlanarWorld,
} from 'roadspan';
import type { ImportResult, NamedFile } from '../protocol.js';

const IMAGE_PATTERN = /\.(pgm|ppm|png|bmp)$/i;
const VEHICLE_PATTERN = /ros__parameters|"(drive|turningRadius)"\s*:/;
/** A mask has the same format as a map, so only its file name identifies it. */
const MASK_PATTERN = /(?<![a-z])(keepout|speed)(?![a-z]).*\.ya?ml$/i;
const SNIFFED_BYTES = 100_000;

type NamedWorld = [name: string, world: PlanarWorld];

export class FileImporter {
  readonly #images = new Map<string, Uint8Array>();
  /** The non-image files that have not been imported yet. */
  readonly #pendingFiles = new Map<string, Uint8Array>();

  importFiles(files: readonly NamedFile[], openWorld?: NamedWorld): ImportResult {
    for (const { name, bytes } of files)
      (IMAGE_PATTERN.test(name) ? this.#images : this.#pendingFiles).set(name, bytes);
    const result: ImportResult = { worlds: [], vehicles: [], notes: [], errors: [] };
    // An image is used once, or the next map with the same name would load this image.
    const usedImages = new Set<string>();
    const masksLast = [...this.#pendingFiles].sort(([a], [b]) => +MASK_PATTERN.test(a) - +MASK_PATTERN.test(b));
    let isMapPending = false;
    for (const [name, bytes] of masksLast) {
      if (isMapPending && MASK_PATTERN.test(name)) continue; // It stays pending until its map is imported.
      const missingImage = this.#parseFile({ name, bytes }, result.worlds.at(-1) ?? openWorld, result, usedImages);
      if (missingImage === undefined) this.#pendingFiles.delete(name);
      else result.notes.push(`Waiting for ${missingImage}, the image of ${name}. Drop it here too.`);
      const isNext = openWorld === undefined || files.some((file) => file.name === name);
      isMapPending ||= missingImage !== undefined && isNext && !MASK_PATTERN.test(name);
    }
    for (const name of usedImages) this.#images.delete(name);
    for (const { name } of files) {
      const hasYaml = [...this.#pendingFiles.keys()].some((text) => getFileStem(text) === getFileStem(name));
      if (this.#images.has(name) && !hasYaml && result.errors.length === 0)
        result.notes.push(`Waiting for the .yaml file of ${name}, which gives its scale. Drop it here too.`);
    }
    return result;
  }

  /** Returns the name of the image that the file still needs, if any. */
  #parseFile(
    { name, bytes }: NamedFile,
    openWorld: NamedWorld | undefined,
    result: ImportResult,
    usedImages: Set<string>,
  ): string | undefined {
    const notes: string[] = [];
    const onWarning = ({ message }: FileWarning): void => void notes.push(message);
    let [requestedImage, image]: (string | undefined)[] = [];
    const readFile = (path: string): Uint8Array | undefined => {
      requestedImage = path.split(/[\\/]/).pop()!;
      // A map's two files are often renamed together, while the YAML still names the old image.
      image = this.#images.has(requestedImage)
        ? requestedImage
        : [...this.#images.keys()].find((each) => getFileStem(each) === getFileStem(name));
      if (image !== undefined && image !== requestedImage)
        notes.push(`${name} names ${requestedImage}; ${image} is read in its place.`);
      return image === undefined ? undefined : this.#images.get(image);
    };
    try {
      const maskKind = MASK_PATTERN.exec(name)?.[1].toLowerCase();
      if (VEHICLE_PATTERN.test(new TextDecoder().decode(bytes.subarray(0, SNIFFED_BYTES)))) {
        result.vehicles.push([name, parseVehicle(bytes, { file: name, onWarning })]);
      } else if (maskKind !== undefined && openWorld !== undefined) {
        const mask = parseMask(bytes, { file: name, readFile, onWarning });
        const masked = withMasks(openWorld[1], { [maskKind === 'speed' ? 'speedMask' : 'keepout']: mask, onWarning });
        result.worlds.push([`${openWorld[0]} + ${maskKind}`, masked]);
        notes.push(`${name} is read as a ${maskKind} mask for ${openWorld[0]}.`);
      } else {
        result.worlds.push([name, parseWorld(bytes, { file: name, readFile, onWarning })]);
      }
    } catch (error) {
      if (requestedImage !== undefined && image === undefined) return requestedImage;
      result.errors.push((error as Error).message);
      // Only the invalid file has to be dropped again.
      const isImageBroken =
        image !== undefined && error instanceof RoadspanError && IMAGE_PATTERN.test(error.file ?? '');
      if (isImageBroken) usedImages.add(image!);
      return isImageBroken ? requestedImage : undefined;
    }
    if (image !== undefined) usedImages.add(image);
    result.notes.push(...notes);
    return undefined;
  }
}

function getFileStem(name: string): string {
  return name.replace(/\.[^.]*$/, '');
}
